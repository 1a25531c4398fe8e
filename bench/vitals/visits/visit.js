/** One new visitor's views of a page. */
import { setTimeout as sleep } from 'node:timers/promises';
import { findLink, followLink } from '../../../dist/check/timing/next-page.js';
import { WIDTHS } from './browser.js';
import { BenchError } from '../errors.js';
import { BLANK_PATH } from '../network/front-config.js';
import { readTimings } from './timings.js';
import { withTransfers } from './transfers.js';

const LOAD_TIMEOUT_MS = 120_000;
const QUIET = { ms: 250, limitMs: 5000 };

/** Fonts and images that come after the load event can still change LCP and CLS. */
function watchRequests(page) {
  const open = new Set();
  let changed;
  const note = (method) => (request) => {
    open[method](request);
    changed = Date.now();
  };
  page.on('request', note('add'));
  page.on('requestfinished', note('delete'));
  page.on('requestfailed', note('delete'));
  return {
    forget: () => open.clear(),
    async quiet() {
      changed = Date.now();
      const deadline = changed + QUIET.limitMs;
      const isQuiet = () => open.size === 0 && Date.now() - changed >= QUIET.ms;
      while (!isQuiet() && Date.now() < deadline) await sleep(25);
    },
  };
}

/** The URL of a link that the pointer can reach. */
export async function findNextPage({ front, browser }, { url, width, side, wanted }) {
  const { page, close } = await browser.newVisitor(width);
  try {
    await page.goto(new URL(BLANK_PATH, url).href);
    await front.turnTo(side);
    await page.goto(url.href, { timeout: LOAD_TIMEOUT_MS });
    return (await findLink(page, wanted))?.url;
  } finally {
    await close();
  }
}

/** Gives the figures of each of `views`. With none, the visit only fills the front's cache. */
export async function visit(
  { namespace, front, browser },
  { url, next, width, side, views, reports },
) {
  const { page, idle, close } = await browser.newVisitor(width);
  const requests = watchRequests(page);
  const isTimed = views.length > 0;

  /** `earlier` counts the front's responses that were for the page before. */
  async function figures(earlier = 0) {
    if (reports) await page.waitForResponse('**/first-screen', { timeout: 4000 }).catch(() => {});
    await requests.quiet();
    if (!isTimed) return undefined;
    const timings = await page.evaluate(readTimings);
    if (timings.fcp === undefined) throw new BenchError('It painted nothing.');
    // The browser's own requests have no destination. A 103's preloads lack the emulated agent.
    const isPages = ({ destination, userAgent }) =>
      destination !== 'empty' || userAgent === WIDTHS[width].userAgent;
    return withTransfers(timings, front.sent().slice(earlier).filter(isPages));
  }

  async function view() {
    await namespace.speedUp();
    // This starts the site's renderer. The connection that it opens is closed by the turn.
    await page.goto(new URL(BLANK_PATH, url).href);
    await Promise.all([front.turnTo(side), isTimed && idle()]);
    requests.forget();
    if (isTimed) await namespace.slowDown();
    const response = await page.goto(url.href, { timeout: LOAD_TIMEOUT_MS });
    if (response.status() >= 400) throw new BenchError(`It was answered ${response.status()}.`);
    return figures();
  }

  /** It keeps the connection of the page before it, as a real visit does. */
  async function viewNext() {
    const found = await findLink(page, next);
    if (!found) throw new BenchError(`No link to ${next.pathname} can be reached.`);
    await Promise.all([requests.quiet(), isTimed && idle()]);
    const earlier = front.sent().length;
    requests.forget();
    await followLink(page, found.link);
    return figures(earlier);
  }

  try {
    const first = await view();
    const repeat = views.includes('repeat') ? await view() : undefined;
    return { first, repeat, next: next && (await viewNext()) };
  } catch (cause) {
    throw new BenchError(`${side.name}, ${width}: ${cause.message.split('\n')[0]}`, { cause });
  } finally {
    await namespace.speedUp();
    await close();
  }
}
