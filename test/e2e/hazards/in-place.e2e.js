import t from 'tap';
import { launchBrowser } from '../../../dist/check/browser/launch.js';
import { compareSnapshots } from '../../../dist/check/compare/compare.js';
import { describeDifference } from '../support/differences.js';
import { takeSnapshot } from '../../../dist/check/browser/snapshot.js';
import { answer } from '../../support/servers.js';
import { findHeadlessShell } from '../support/browser.js';
import { ranked, readCascade } from './cascade.js';
import { startHarness } from './support/harness.js';
import { NAVIGATORS } from './navigators.js';
import { enqueued, large, page, sheet, THEME } from './support/page.js';
import { comesTrue } from './support/tab.js';

/** Browsers send no Sec-Fetch-Dest there, so a library's request looks like a visitor's. */
const PLAIN_HOST = 'lifts.test';

const launch = () =>
  launchBrowser({
    path: findHeadlessShell(),
    args: [
      `--host-resolver-rules=MAP ${PLAIN_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
      '--no-proxy-server',
    ],
  });

const PLACES = {
  'in the head': { part: 'head' },
  deferred: { part: 'head', timing: 'defer', gains: true },
  'in the footer': { part: 'footer', gains: true },
};

const FILES = {
  'base.css': large(`${THEME}${ranked('base')}.first{color:green}.next{color:green}`),
  'skin.css': ranked('skin'),
  'added.css': large(ranked('added')),
};

/** Two pages that share a large link, a small one and a style. The next has one more link. */
function twoPages({ scripts, script = '', anchor = '' }, { part, timing = '' }, track = '') {
  const tags = Object.keys(scripts).map((handle) => enqueued(handle, `${timing} ${script}`));
  const link = (handle) => sheet(handle).replace('>', ` ${track}>`);
  const partsOf = (name, more = '') => ({
    sheets: `${link('base')}${link('skin')}${more}<style>${ranked('owner')}</style>`,
    lead: `<p id="${name}" class="${name}"><a href="next.html" ${anchor}>Next</a></p>`,
    footer: '',
    [part]: tags.join(''),
  });
  const files = Object.entries(scripts).map(([handle, body]) => [`${handle}.js`, body]);
  const next = answer(page(partsOf('next', sheet('added'))), {
    'content-type': 'text/html; charset=utf-8',
  });
  return {
    ...partsOf('first'),
    files: { ...FILES, ...Object.fromEntries(files), 'next.html': next },
  };
}

/** Runs in each frame. Where the next page's own sheet lands is up to the library. */
function describeFrame(readCascade) {
  const lead = document.querySelector('#first, #next');
  const isStyled = !lead || getComputedStyle(lead).color === 'rgb(0, 128, 0)';
  const shared = readCascade().filter((name) => name !== 'added');
  return `${isStyled ? 'styled' : `unstyled #${lead.id}`}: ${shared.join(' ')}`;
}

const STEPS = [
  ['after a click', 'next', () => document.querySelector('a').click()],
  ['after going back', 'first', () => history.back()],
  ['after going forward', 'next', () => history.forward()],
];

const BUSY = '[aria-busy], .swup-enabled.is-changing, [class*=progress-bar], [class*=htmx-]';

/** Takes the steps, and tells how each left the page. */
async function navigate(tab) {
  await tab.evaluate(() => (window.isFirstDocument = true));
  const stops = [];
  for (const [, id, step] of STEPS) {
    await tab.evaluate(step);
    await tab.waitForSelector(`#${id}`, { state: 'attached', timeout: 10_000 });
    await comesTrue(tab, `!document.querySelector('${BUSY}')`);
    await tab.evaluate(() => new Promise(requestAnimationFrame));
    stops.push({
      inPlace: await tab.evaluate(() => window.isFirstDocument === true),
      cascade: await tab.evaluate(readCascade),
      snapshot: await takeSnapshot(tab),
    });
  }
  return stops;
}

async function checkNavigation(t, { check }, hazard) {
  const stops = {};
  const { proxied } = await check(t, {
    ...hazard,
    // With the sheet late, a page that lacks it has time to show.
    delays: { 'base.css': 100 },
    async act(tab, side) {
      stops[side] = await navigate(tab);
    },
    eachFrame: `() => (${describeFrame})(${readCascade})`,
    frames: ['styled: base skin owner'],
  });
  const diagnostics = { outcome: proxied.outcome };
  for (const [index, [when]] of STEPS.entries()) {
    const [expected, actual] = [stops.direct[index], stops.proxied[index]];
    const styles = compareSnapshots(expected.snapshot, actual.snapshot).map(describeDifference);
    t.ok(expected.inPlace, `${when}, the origin's page has not reloaded`);
    t.ok(actual.inPlace, `${when}, Hoistway's page has not reloaded`, diagnostics);
    t.strictSame(actual.cascade, expected.cascade, `${when}, the cascade is the origin's`);
    t.strictSame(styles.slice(0, 10), [], `${when}, the computed styles are the origin's`);
  }
}

for (const [where, hostname] of [
  ['on a secure origin', undefined],
  ['over plain HTTP', PLAIN_HOST],
]) {
  t.test(where, async (t) => {
    const harness = await startHarness(t, { hostname, launch });
    const context = { probe: () => isSecureContext, found: !hostname };
    const test = (name, hazard) =>
      t.test(name, (t) => checkNavigation(t, harness, { ...hazard, ...context }));

    for (const [library, navigator] of Object.entries(NAVIGATORS)) {
      for (const [placed, place] of Object.entries(PLACES)) {
        const gains = place.gains && !hostname;
        const gain = gains ? ', and the first paints without its large sheet' : '';
        test(`with ${library} ${placed}, each page looks as at the origin${gain}`, {
          ...twoPages(navigator, place),
          paintsWithout: gains ? ['base.css'] : undefined,
        });
      }
      if (navigator.track) {
        test(
          `a link that ${library} tracks forces no reload`,
          twoPages(navigator, PLACES.deferred, navigator.track),
        );
      }
    }
  });
}
