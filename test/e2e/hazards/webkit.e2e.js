/** Safari's engine: the gate, the order of scripts, links, fonts, images and second views. */
import t from 'tap';
import { answer, startOrigin } from '../../support/servers.js';
import { startHoistway, warm } from '../support/hoistway.js';
import { startWebKit } from '../support/webkit.js';
import { FRAGMENT, fragmentPage, readPlace } from './fragment-page.js';
import { CASCADE_READER, foreignScriptCases } from './link-cases.js';
import { orderingCases } from './ordering-cases.js';
import { passingCases } from './passing-cases.js';
import { serveFonts } from './support/font-hosts.js';
import { BLOCKERS } from './support/harness.js';
import { readLog } from './support/log.js';
import { enqueued, JQUERY, large, THEME } from './support/page.js';
import { picture } from './support/picture.js';
import { file, isFromHoistway, startSite } from './support/site.js';
import { SQUARE_FONT } from './support/square-font.js';

const site = await startSite(t);
const hoistway = await startHoistway(site.url);
t.teardown(() => hoistway.stop());
const fontHosts = await startOrigin(t, site.watched(serveFonts('http')));
const webkit = await startWebKit(t, { proxy: new URL(fontHosts.url).host });
const userAgent = await webkit.evaluate(() => navigator.userAgent);

/** Goes to a case through Hoistway. With files `held`, it returns before they are in. */
async function open(t, hazard, { held = [], fragment = '' } = {}) {
  const path = site.publish(hazard);
  await warm(hoistway, path);
  const { requests, release } = site.expect(userAgent, held);
  t.teardown(release);
  const url = hoistway.url + path;
  await webkit.goto(url + fragment, { isAwaited: held.length === 0 });
  async function finish() {
    release();
    await webkit.until(() => document.readyState === 'complete');
  }
  const names = () => requests.flatMap(({ name, url }) => (url === path ? [] : name)).sort();
  return { url, finish, names };
}

const painted = () =>
  webkit.until(() => performance.getEntriesByName('first-contentful-paint').length > 0);
const readColour = () => getComputedStyle(document.querySelector('h1')).color;
const NAVY = 'rgb(0, 0, 128)';

t.test('the page paints, styled, while the gate holds the footer back', async (t) => {
  const footer = `log.push(typeof jQuery, document.querySelector('#theme-css').sheet.cssRules.length)`;
  const hazard = { head: JQUERY, files: { 'footer.js': footer } };
  const { finish, names } = await open(t, hazard, { held: BLOCKERS });
  await painted();
  t.equal(await webkit.evaluate(readColour), NAVY);
  t.strictSame(await webkit.evaluate(() => window.log), []);
  await finish();
  t.strictSame(await webkit.evaluate(() => window.log), ['function', 3003]);
  t.strictSame(names(), ['footer.js', ...BLOCKERS], 'each file is fetched once');
});

for (const [name, hazard] of Object.entries({ ...orderingCases, ...passingCases })) {
  t.test(name, async (t) => {
    // With jQuery late, whatever is free to overtake it does.
    site.delay({ 'jquery.js': 60 });
    t.teardown(() => site.delay({}));
    const { url } = await open(t, hazard);
    const proxied = await webkit.evaluate(readLog);
    if (!hazard.log) await webkit.goto(url.replace(hoistway.url, site.url));
    t.strictSame(proxied, hazard.log ?? (await webkit.evaluate(readLog)));
  });
}

for (const [name, hazard] of Object.entries(foreignScriptCases)) {
  if (hazard.settings) continue;
  t.test(name, async (t) => {
    await open(t, hazard);
    const read = `(expected) => (${CASCADE_READER})(window, expected)`;
    t.strictSame(await webkit.evaluate(read, hazard.expected), hazard.found);
  });
}

/** Hoistway always gets the file whole, as where its copy is from before the trouble. */
const versioned = (name, textOf, current) => (request, response) => {
  const listener = isFromHoistway(request) ? undefined : current.trouble;
  (listener ?? file(name, textOf(current.version), current.headers))(request, response);
};
const twoFiles = (current) => ({
  head: enqueued('lib'),
  files: {
    'lib.js': versioned('lib.js', (version) => `window.lib = ${version};`, current),
    'theme.css': versioned(
      'theme.css',
      (version) => large(`${THEME}h1:not(.a){z-index:${version}}`),
      current,
    ),
  },
});
const readVersions = () => [
  window.lib,
  Number(getComputedStyle(document.querySelector('h1')).zIndex),
  !!document.querySelector('#theme-css').sheet?.cssRules.length,
];

for (const [name, trouble] of Object.entries({
  'a 503': answer('', {}, 503),
  'a 404': answer('', { 'cache-control': 'no-cache' }, 404),
  'a cut answer': (request, response) => {
    response.writeHead(200, { 'content-length': 999 }).write('/*', () => response.destroy());
  },
})) {
  t.test(`after ${name} for a moved script and a deferred sheet, a reload is whole`, async (t) => {
    const current = { version: 1, trouble };
    await open(t, twoFiles(current));
    t.equal(await webkit.evaluate(() => typeof window.lib), 'undefined');
    current.trouble = undefined;
    await webkit.reload();
    t.strictSame(await webkit.evaluate(readVersions), [1, 1, true]);
  });
}

for (const control of ['no-cache', 'max-age=0', 'no-store']) {
  t.test(`files with ${control} that change are new on the next view`, async (t) => {
    const current = { version: 1, headers: { 'cache-control': control } };
    const { url } = await open(t, twoFiles(current));
    t.strictSame(await webkit.evaluate(readVersions), [1, 1, true]);
    current.version = 2;
    await webkit.goto(`${url}?next`);
    t.strictSame(await webkit.evaluate(readVersions), [2, 2, true]);
  });
}

t.test('a link to a section shows it while the gate is shut', async (t) => {
  const { finish } = await open(t, fragmentPage, { held: BLOCKERS, fragment: FRAGMENT });
  await webkit.until(readPlace);
  t.equal(await webkit.evaluate(readPlace), 'section');
  await finish();
  t.equal(await webkit.evaluate(readPlace), 'section');
});

const sample = (family) => `<p><span id="sample" style="font:20px ${family},serif">lift</span></p>`;
const isInWebFont = () => document.querySelector('#sample').offsetWidth === 80;

t.test("a font service's sheet does not block, and its font applies", async (t) => {
  const head = '<link rel="stylesheet" href="http://fonts.googleapis.com/css2?family=Lift">';
  const files = { 'footer.js': 'log.push(document.fonts.size)' };
  const { finish, names } = await open(
    t,
    { head, files, lead: sample('Lift') },
    { held: ['css2'] },
  );
  await painted();
  await finish();
  await webkit.until(isInWebFont);
  t.strictSame(await webkit.evaluate(() => window.log), [1], "the footer's script found its face");
  t.strictSame(names(), ['css2', 'footer.js', 'square.ttf', 'theme.css']);
});

t.test('a slow optional font leaves the fallback for the whole view', async (t) => {
  site.delay({ 'theme.css': 1000 });
  t.teardown(() => site.delay({}));
  const hazard = {
    head: '<style>@font-face{font-family:Fixed;font-display:optional;src:url(fixed.ttf)}</style>',
    lead: sample('Fixed'),
    files: { 'fixed.ttf': SQUARE_FONT },
  };
  const { finish } = await open(t, hazard, { held: ['fixed.ttf'] });
  await painted();
  await webkit.until(() => [...document.fonts][0].status === 'error');
  await finish();
  t.notOk(await webkit.evaluate(isInWebFont));
});

const SRCSET = 'srcset="narrow.png 100w, wide.png 1200w" sizes="100vw"';
for (const [kind, lead] of Object.entries({
  'an image': '<img src="wide.png" width="1200" height="600" loading="lazy">',
  'an image with srcset': `<img src="narrow.png" width="1200" height="600" ${SRCSET}>`,
  'a background': '<div style="height:600px;background:url(wide.png)"></div>',
})) {
  t.test(`${kind} is preloaded once, and comes back after a failure`, async (t) => {
    const current = { trouble: answer('', {}, 503) };
    const files = { 'wide.png': versioned('wide.png', () => picture(1200, 600), current) };
    const { names } = await open(t, { lead, files });
    const count = () => names().filter((name) => name.endsWith('.png')).length;
    const failed = count();
    current.trouble = undefined;
    await webkit.reload();
    t.ok(await webkit.evaluate(() => !!document.querySelector('link[as=image]')));
    t.equal(count() - failed, 1);
    t.ok(await webkit.evaluate(() => [...document.images].every((one) => one.naturalWidth > 0)));
  });
}
