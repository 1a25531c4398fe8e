/** When pages are warmed, in which variants, and how far. */
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { answer, startOrigin, startProxy } from '../../support/servers.js';
import { from, held, html, showing, statusOf, textOf, until } from '../page-cache/site.js';
import {
  edit,
  isWarming,
  listing,
  numbered,
  pagesAt,
  rested,
  startWarmed,
  warmedAt,
  warmedSite,
} from './site.js';

const PHONE = { 'user-agent': 'Mozilla/5.0 (iPhone) Mobile/15E148 Safari/604.1' };
const PAGES = numbered(4);

t.test('nothing is asked for before a page is stored', async (t) => {
  const site = await startWarmed(t, listing(PAGES));
  await site.get('/missing/');
  await rested(site);
  t.strictSame(site.origin.requests.filter(isWarming), []);
});

for (const scheme of ['http', 'https']) {
  t.test(`a named host on ${scheme} is warmed from the start, for both screens`, async (t) => {
    const routes = { ...listing(PAGES), '/': html(`<a href="${scheme}://site.test/">Home</a>`) };
    const site = await startWarmed(t, routes, { hosts: ['site.test'] });
    await rested(site);
    const front = { 'x-forwarded-proto': scheme };
    t.equal(statusOf(await site.get('/p3/', front)), 'hit');
    t.equal(statusOf(await site.get('/p3/', { ...front, ...PHONE })), 'hit');
  });
}

t.test('the variants are those that visitors ask for, with nothing of theirs', async (t) => {
  const shown = showing(
    ({ headers }) => `${/Mobile/.test(headers['user-agent'])} ${headers.cookie}`,
  );
  const site = await startWarmed(t, listing(['/a/'], shown));
  const visitor = {
    'user-agent': `${PHONE['user-agent']} Googlebot/2.1`,
    cookie: '_ga=1.2.3; cookie_notice_accepted=true',
    referer: 'http://site.test/secret/',
    'x-forwarded-for': '203.0.113.9',
    'x-debug': 'on',
  };
  await site.get('/', visitor);
  await rested(site);
  t.equal(site.asked('/a/').length, 1);
  t.notMatch(JSON.stringify(site.asked('/a/')), /Googlebot|_ga|secret|203\.0|x-debug/);
  const response = await site.get('/a/', { ...PHONE, cookie: 'cookie_notice_accepted=true' });
  t.equal(statusOf(response), 'hit');
  t.equal(textOf(response), 'true cookie_notice_accepted=true');
  t.equal(statusOf(await site.get('/a/')), 'fwd=miss; stored', 'nobody had asked for this one');
});

t.test('after many edits, each page is fetched once, the most wanted first', async (t) => {
  const site = await warmedSite(t, listing(PAGES));
  for (const path of ['/p3/', '/p3/', '/p3/', '/p1/', '/p1/']) await site.get(path);
  site.origin.requests.length = 0;
  for (let edits = 0; edits < 3; edits++) {
    await edit(site);
    await sleep(150);
    site.later(2000);
  }
  t.strictSame(warmedAt(site.origin), [], 'it waits while edits come');
  site.later(5000);
  await rested(site);
  t.strictSame(warmedAt(site.origin), ['/p3/', '/p1/', '/', '/p0/', '/p2/']);
  t.equal(statusOf(await site.get('/p2/')), 'hit');
});

t.test('edits that never end still let the most wanted page be warmed', async (t) => {
  const site = await warmedSite(t, listing(PAGES));
  for (const path of ['/p3/', '/p3/']) await site.get(path);
  site.origin.requests.length = 0;
  for (let edits = 0; edits < 12; edits++) {
    await edit(site);
    await sleep(120);
    site.later(3000);
    await sleep(120);
  }
  await until(() => warmedAt(site.origin).length > 0);
  t.equal(warmedAt(site.origin)[0], '/p3/');
});

t.test('a purged page is warmed again, and no other', async (t) => {
  const site = await warmedSite(t, listing(PAGES));
  site.origin.requests.length = 0;
  await site.admin('/purge?page=http://site.test/p1/', 'POST');
  await rested(site);
  t.strictSame(warmedAt(site.origin), ['/p1/']);
});

t.test('a page is fetched again before it expires', async (t) => {
  const site = await warmedSite(t, listing(['/a/']));
  site.later(400_000);
  await rested(site);
  t.equal(site.asked('/a/').length, 1);
  site.later(100_000);
  await rested(site);
  t.equal(site.asked('/a/').length, 2);
  site.later(200_000);
  t.match((await site.get('/a/')).headers['cache-status'], /hit; ttl=[34]\d\d$/);
});

t.test('it waits for a checkout, and a visitor does not wait for it', async (t) => {
  const [checkout, slow] = [held(html('checkout')), held(html('slow'))];
  const routes = { ...listing(PAGES), '/checkout/': checkout, '/p0/': slow, '/new/': html('new') };
  const site = await startWarmed(t, routes);
  const paying = site.get('/checkout/', { cookie: 'woocommerce_items_in_cart=1' });
  await until(() => site.asked('/checkout/').length > 0);
  await site.get('/');
  await sleep(500);
  t.strictSame(site.origin.requests.filter(isWarming), []);
  checkout.release();
  await paying;

  await until(() => site.asked('/p0/').length > 0);
  t.equal(textOf(await site.get('/new/')), 'new');
  t.equal(textOf(await site.get('/p1/')), 'a page');
  slow.release();
  await rested(site);
  t.strictSame(warmedAt(site.origin), ['/p0/', '/p2/', '/p3/']);
});

t.test('it backs off from an origin that fails, and goes on once that is over', async (t) => {
  const routes = listing(PAGES, html('down', {}, 503));
  const site = await startWarmed(t, routes);
  const [{ pace }] = site.running('warm').warmers.values();
  await site.get('/');
  await until(() => pace.backOffMs > 0);
  t.strictSame(warmedAt(site.origin), ['/p0/']);
  t.match((await site.admin('/')).text, 'The origin is slow or failing');
  Object.assign(routes, listing(PAGES));
  site.later(61_000);
  await rested(site);
  site.later(61_000);
  await rested(site);
  for (const path of PAGES) t.equal(statusOf(await site.get(path)), 'hit', path);
});

t.test('the first view of a warmed page has no blocker', async (t) => {
  const sheet = answer('p{top:0}', { 'content-type': 'text/css' });
  const routes = {
    ...listing(['/a/'], answer(page([link('/a.css'), '<p>a</p>']))),
    '/a.css': sheet,
  };
  const site = await warmedSite(t, routes, {}, { cache: { waitMs: 0 } });
  const { headers, text } = await site.get('/a/');
  t.match(headers['x-hoistway'], /^rewritten.* inline=1/);
  t.match(text, 'p{top:0}');
});

t.test('the status page and the metrics say how much is warm', async (t) => {
  const site = await warmedSite(t, listing(PAGES));
  t.match((await site.admin('/')).text, '<td>site.test<td>5 of 5 (100%)<td>1<td>The sitemap');
  const { text } = await site.admin('/metrics');
  t.match(text, /^hoistway_warm_pages\{.*state="warm".*\} 5$/m);
  t.match(text, /^hoistway_warm_fetches_total\{.*result="stored".*\} 4$/m);
  t.match(text, /^hoistway_page_cache_lookups_total\{.*"miss".*\} 1$/m, 'they are no views');
  await edit(site);
  t.match((await site.admin('/')).text, '0 of 5 (0%)');
});

t.test('without the page cache, it says so and asks for nothing', async (t) => {
  const origin = await startOrigin(t, listing(PAGES));
  const { logs } = await startProxy(t, origin, { warm: { enabled: true, hosts: ['site.test'] } });
  t.match(logs, [{ level: 40, msg: /^warm.enabled does nothing .* Set pageCache.enabled/ }]);
  await sleep(300);
  t.strictSame(origin.requests, []);
});

t.test('a header that tells the scheme is part of the variant', async (t) => {
  const shown = showing(({ headers }) => headers['cloudfront-forwarded-proto'] ?? 'http');
  const site = await startWarmed(t, listing(['/a/'], shown), { hosts: ['site.test'] });
  await rested(site);
  const front = { 'cloudfront-forwarded-proto': 'https' };
  await site.get('/', front);
  await rested(site);
  const response = await site.get('/a/', front);
  t.strictSame([statusOf(response), textOf(response)], ['hit', 'https']);
});

t.test('it comes to send what most visitors do, and nothing of one alone', async (t) => {
  const site = await startWarmed(t, listing(['/a/']));
  const visit = (n, language) =>
    site.get('/', {
      ...from(`203.0.113.${n}`),
      'accept-language': language,
      'x-secret': 's',
      'x-id': n,
    });
  await visit(1, 'de');
  for (let n = 2; n < 8; n++) await visit(n, 'fr');
  await rested(site);
  site.later(500_000);
  await rested(site);
  const { headers } = site.asked('/a/').at(-1);
  t.match(headers, { 'accept-language': /^fr$/, 'x-secret': 's' });
  t.notOk(headers['x-id']);
});

t.test("a variant for a country has its first visitor's network, not their address", async (t) => {
  const pageCache = { variantHeaders: ['CF-IPCountry'] };
  const site = await startWarmed(t, listing(['/a/']), {}, { pageCache });
  const addresses = { DE: '203.0.113.9', FR: '2001:db8:7:1::9', IT: '2001:db8::9' };
  for (const [country, address] of Object.entries(addresses))
    await site.get('/', { ...from(address), 'cf-ipcountry': country });
  await rested(site);
  const seen = site.asked('/a/').map(({ headers }) => headers['x-forwarded-for'].split(',')[0]);
  t.strictSame(seen.sort(), ['2001:db8:7::1', '2001:db8::1', '203.0.113.1']);
});

t.test('a few broken pages do not keep the others cold', async (t) => {
  const pages = numbered(10);
  const routes = { ...listing(pages), ...pagesAt(pages.slice(0, 7), html('broken', {}, 500)) };
  const site = await startWarmed(t, routes);
  await site.get('/');
  while (site.asked('/p9/').length === 0) {
    await sleep(20);
    site.later(5000);
  }
  t.ok(site.asked('/p0/').length < 8, 'a broken page is asked for ever less often');
});

t.test('a refusal of warming alone leaves the stored page', async (t) => {
  const guarded = (request, response) =>
    (isWarming(request) ? html('no', {}, 403) : html('home'))(request, response);
  const site = await warmedSite(t, { '/': guarded });
  site.later(500_000);
  await rested(site);
  t.strictSame(warmedAt(site.origin), ['/']);
  t.equal(statusOf(await site.get('/')), 'hit');
});
