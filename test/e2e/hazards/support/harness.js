/**
 * Loads a case from the origin and through Hoistway, side by side in Chromium.
 *
 * A case has the parts that `page` takes, and any of these:
 *
 * - `files`, `headers`: its files by name, and its page's response headers.
 * - `settings`: Hoistway's.
 * - `width`: `phone` or `desktop`.
 * - `delays`: milliseconds by file name. They bring a fault out, and no assertion rests on them.
 * - `pauseAt`: a pattern for the places at which Hoistway's page stops arriving for a moment.
 * - `afterPaint`: files that neither side gets before its first contentful paint.
 * - `paintsWithout`: files that Hoistway's page does not get, and has to paint without.
 * - `whileHeld(page)`: runs on Hoistway's page after that paint, before the files go.
 * - `act(page, side)`: runs on both pages after `load`. The sides are `direct` and `proxied`.
 * - `log`: what both pages have to log.
 * - `probe`, `found`: a function that runs in both pages after `act`, and what it has to return.
 * - `eachFrame`, `frames`: one that runs in each frame with content, and its distinct results.
 */
import { compareSnapshots } from '../../../../dist/check/compare/compare.js';
import { describeDifference } from '../../support/differences.js';
import { startBrowser } from '../../support/browser.js';
import { startHoistway, warm } from '../../support/hoistway.js';
import { startPausingFront } from './pausing-front.js';
import { startSite } from './site.js';
import { openTab } from './tab.js';

/** What the head's scripts and sheets make the origin's first paint wait for. */
export const BLOCKERS = ['jquery.js', 'theme.css'];

const isSheet = (name) => name.endsWith('.css');
const namesOf = ({ requests }) => requests.map(({ name }) => name).sort();
const timesFetched = (visit, name) => namesOf(visit).filter((other) => other === name).length;

/** Pairs of what Hoistway's page did and what it should have done, by subject. */
export function likenesses({ direct, proxied }) {
  // What is inlined is not fetched at all.
  const idle = proxied.html.matchAll(/<script type="hoistway"[^>]* src="(?:[^"]*\/)?([^"?]*)/g);
  const inlined = [...idle].map(([, name]) => name);
  const others = (visit) => namesOf(visit).filter((name) => !isSheet(name));
  const extraSheets = namesOf(proxied)
    .filter(isSheet)
    .filter((name) => timesFetched(proxied, name) > timesFetched(direct, name));
  const styles = compareSnapshots(direct.snapshot, proxied.snapshot).map(describeDifference);
  return {
    "the log is the origin's": [proxied.log, direct.log],
    "the errors are the origin's": [proxied.errors, direct.errors],
    "the computed styles are the origin's": [styles.slice(0, 10), []],
    'files are fetched as often as at the origin': [
      others(proxied),
      others(direct).filter((name) => !inlined.includes(name)),
    ],
    'no sheet is fetched more often': [extraSheets, []],
  };
}

/** `launch` is given the site, and starts the browser, which knows both sides by `hostname`. */
export async function startHarness(
  t,
  { launch = () => startBrowser(), hostname = '127.0.0.1' } = {},
) {
  const site = await startSite(t);
  // One for each set of settings. They outlive the browser, whose spare sockets would hold them up.
  const proxies = new Map();
  const browser = await launch(site);
  t.teardown(async () => {
    await browser.close();
    for (const hoistway of proxies.values()) await hoistway.stop();
  });
  const visitOrigin = await openTab(browser, site, 'direct');
  const visitHoistway = await openTab(browser, site, 'proxied');
  const addressOf = ({ url }, path) => Object.assign(new URL(path, url), { hostname }).href;

  /** Gives both visits, and asserts nothing. */
  async function load(hazard) {
    const { settings, pauseAt, delays = {}, afterPaint = [], paintsWithout = [] } = hazard;
    if (!proxies.has(settings)) proxies.set(settings, await startHoistway(site.url, settings));
    const proxy = proxies.get(settings);
    const hoistway = pauseAt ? await startPausingFront(t, proxy, pauseAt) : proxy;
    const path = site.publish(hazard);
    site.delay(delays);
    await warm(hoistway, path);
    const [direct, proxied] = await Promise.all([
      visitOrigin(addressOf(site, path), { ...hazard, held: afterPaint, whileHeld: undefined }),
      visitHoistway(addressOf(hoistway, path), {
        ...hazard,
        held: [...afterPaint, ...paintsWithout],
      }),
    ]);
    return { direct, proxied };
  }

  /** Asserts that the sides are alike, and all that the case expects. Gives both visits. */
  async function check(t, hazard) {
    const visits = await load(hazard);
    const { direct, proxied } = visits;
    const diagnostics = { outcome: proxied.outcome };

    t.strictSame(direct.errors, [], 'the page is sound at the origin');
    if (hazard.log) t.strictSame(direct.log, hazard.log, "the origin's log is as expected");
    for (const [subject, [actual, expected]] of Object.entries(likenesses(visits))) {
      t.strictSame(actual, expected, subject, diagnostics);
    }
    for (const key of ['found', 'frames'].filter((key) => key in hazard)) {
      t.strictSame(direct[key], hazard[key], `${key}, at the origin`);
      t.strictSame(proxied[key], hazard[key], `${key}, through Hoistway`, diagnostics);
    }
    if (hazard.paintsWithout) {
      const files = hazard.paintsWithout.join(', ');
      t.ok(proxied.paintedWhileHeld, `the page paints without ${files}`, diagnostics);
    }
    return visits;
  }

  /** Makes a test of each case in a table of them by name. */
  function checkEach(t, table) {
    for (const [name, hazard] of Object.entries(table)) t.test(name, (t) => check(t, hazard));
  }

  return { load, check, checkEach };
}
