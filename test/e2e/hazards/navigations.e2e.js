/** How a page is come to, and what that makes the browser ask for. In Chromium. */
import { setTimeout } from 'node:timers/promises';
import t from 'tap';
import { answer, request, startOrigin } from '../../support/servers.js';
import { startHoistway, warm } from '../support/hoistway.js';
import { FRAGMENT, fragmentPage, readPlace } from './fragment-page.js';
import { launchWithFontHosts } from './support/font-hosts.js';
import { BLOCKERS } from './support/harness.js';
import { page } from './support/page.js';
import { picture } from './support/picture.js';
import { file, startSite } from './support/site.js';
import { comesTrue } from './support/tab.js';

const site = await startSite(t);
const hoistway = await startHoistway(site.url);
const browser = await launchWithFontHosts(t, site);
t.teardown(async () => {
  await browser.close();
  await hoistway.stop();
});

async function open(t, hazard, held = []) {
  const path = site.publish(hazard);
  await warm(hoistway, path);
  const tab = await browser.newPage({ userAgent: path });
  const { requests, release } = site.expect(path, held);
  t.teardown(() => tab.close(release()));
  return { tab, path, url: hoistway.url + path, requests, release };
}

t.test('a link to a section paints there first, while the gate is shut', async (t) => {
  const { tab, url, release } = await open(t, fragmentPage, BLOCKERS);
  await tab.addInitScript(`window.places = new Set();
    (function look() {
      // A task after the frame's callbacks sees what it painted.
      requestAnimationFrame(() => setTimeout(() => look(places.add((${readPlace})()))));
    })()`);
  await tab.goto(url + FRAGMENT, { waitUntil: 'commit' });
  t.ok(await comesTrue(tab, () => window.places.has('section')));
  release();
  await tab.waitForLoadState('load');
  t.strictSame(await tab.evaluate(() => [...window.places].filter(Boolean)), ['section']);
});

t.test('a fragment that names nothing hides nothing once the gate is open', async (t) => {
  const { tab, url } = await open(t, fragmentPage);
  await tab.goto(`${url}#/cart%`);
  t.ok(await comesTrue(tab, () => document.getAnimations().length === 0));
  t.equal(await tab.evaluate(readPlace), 'elsewhere');
});

for (const place of ['first', 'footer']) {
  t.test(`a page whose ${place} script takes the fragment away opens at its top`, async (t) => {
    const script = '<script>history.replaceState(null, "", location.pathname)</script>';
    const held = place === 'footer' ? BLOCKERS : [];
    const { tab, url, release } = await open(t, { ...fragmentPage, [place]: script }, held);
    await tab.goto(url + FRAGMENT, { waitUntil: 'commit' });
    if (held.length > 0) t.ok(await comesTrue(tab, () => scrollY > 0));
    release();
    await tab.waitForLoadState('load');
    t.ok(await comesTrue(tab, () => document.getAnimations().length === 0));
    t.equal(await tab.evaluate(() => scrollY), 0);
  });
}

for (const [way, head] of Object.entries({
  'a link': '<link rel="prefetch" href="next">',
  'a speculation rule': '<script type="speculationrules">{"prefetch":[{"urls":["next"]}]}</script>',
})) {
  t.test(`a navigation uses the copy that ${way} prefetched`, async (t) => {
    const next = answer(page({}), { 'cache-control': 'max-age=600' });
    const { tab, url, requests } = await open(t, {
      head,
      lead: '<a href="next">Next</a>',
      files: { next },
    });
    const asked = () => requests.filter(({ name }) => name === 'next').length;
    await tab.goto(url);
    while (asked() === 0) await setTimeout(10);
    await tab.click('a');
    await tab.waitForURL(/next$/);
    t.equal(asked(), 1);
    t.equal(await tab.locator('link[data-hoistway]').count(), 0, 'whose gate has opened');
    const fetched = await tab.evaluate(async () => (await fetch('next')).text());
    t.notMatch(fetched, 'data-hoistway', "a script still gets the origin's page");
  });
}

const META = '<meta name="referrer" content="no-referrer">';
for (const [place, parts] of Object.entries({ early: { first: META }, late: { head: META } })) {
  t.test(`no preload sends a Referer where a meta element, ${place}, forbids it`, async (t) => {
    const guarded = (asked, response) =>
      (asked.headers.referer ? answer('', {}, 403) : file('a.png', picture(1200, 600)))(
        asked,
        response,
      );
    const { tab, url, requests } = await open(t, {
      ...parts,
      lead: '<img src="a.png" width="1200" height="600" alt="">',
      files: { 'a.png': guarded },
    });
    t.match((await tab.goto(url)).headers()['x-hoistway'], 'image=1');
    t.equal(await tab.evaluate(() => document.images[0].naturalWidth), 1200);
    t.equal(requests.filter(({ name }) => name === 'a.png').length, 1);
  });
}

t.test("where a front replaces a font service's link, nothing else names its hosts", async (t) => {
  const head = '<link rel="stylesheet" href="https://fonts.googleapis.com/css2?family=Lift">';
  const { tab, path, requests } = await open(t, { head });
  let named;
  const front = await startOrigin(t, async ({ url }, response) => {
    const { text, headers } = await request(hoistway, url, {
      headers: { 'cdn-loop': 'cloudflare' },
    });
    const replaced = text.replace(/<link[^>]*fonts\.googleapis[^>]*>/, '<style></style>');
    if (url === path) named = `${headers.link} ${replaced}`.match(/fonts\.g\w+/g);
    answer(replaced, { 'content-type': headers['content-type'] ?? 'text/plain' })(
      undefined,
      response,
    );
  });
  await tab.goto(front.url + path);
  t.equal(named, null);
  t.equal(await tab.locator('link[rel=preconnect]').count(), 0);
  t.notOk(requests.some(({ name }) => name === 'css2'));
});
