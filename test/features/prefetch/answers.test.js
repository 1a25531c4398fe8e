/** A prefetch is answered from the store, or refused. */
import t from 'tap';
import { answer, request, startOrigin, startProxy } from '../../support/servers.js';
import { from, html, json, LOGIN, settled, statusOf, textOf } from '../page-cache/site.js';
import { hostsOf } from '../warm/site.js';
import { HOVER, startPrefetching } from './site.js';

const CHROME = { 'sec-ch-ua': '"Chromium";v="140"' };

async function start(t, ...options) {
  const routes = {
    '/': html('home'),
    '/a/': html('a'),
    '/de/': html('de', { 'set-cookie': 'pll_language=de; path=/' }),
    '/cart/': html('added', { 'set-cookie': 'woocommerce_items_in_cart=1' }),
    '/wp-json/wp/v2/posts/1': json({}),
    '/a.css': answer('', { 'content-type': 'text/css' }),
  };
  const site = await startPrefetching(t, routes, ...options);
  await site.get('/');
  /** Gives the status, and fails the test if the origin hears of it. */
  async function hover(path, headers) {
    await settled(site);
    const { length } = site.origin.requests;
    const { status } = await site.get(path, { ...HOVER, ...headers });
    await settled(site);
    t.strictSame(site.origin.requests.slice(length), [], `hovering over ${path} stays here`);
    return status;
  }
  return { ...site, hover };
}

t.test('a stored page is sent as a view gets it', async (t) => {
  const site = await start(t, {}, { pageCache: { checkShare: 1 } });
  t.equal(await site.hover('/'), 200);
  const [prefetched, viewed] = [await site.get('/', HOVER), await site.get('/')];
  t.equal(prefetched.text, viewed.text);
  t.equal(prefetched.headers['x-hoistway'], 'prefetch; stored');
  t.equal(statusOf(prefetched), 'hit');
});

t.test('all else is refused', async (t) => {
  const site = await start(t, {}, { bypass: { paths: ['/out/*'] }, convert: { enabled: true } });
  const paths = ['/a/', '/?add-to-cart=1', '/wp-login.php', '/out/x', '/a.jpg', '/a.css'];
  for (const path of [...paths, '/?hoistway=off', '/wp-admin/'])
    t.equal(await site.hover(path), 412, path);
  for (const headers of [LOGIN, { cookie: 'woocommerce_items_in_cart=1' }, { authorization: 'x' }])
    t.equal(await site.hover('/', headers), 412, JSON.stringify(headers));
});

t.test('so is a page that has changed or expired', async (t) => {
  const site = await start(t);
  await site.post('/wp-json/wp/v2/posts/1', LOGIN);
  t.equal(await site.hover('/'), 412);
  await site.get('/');
  t.equal(await site.hover('/'), 200);
  site.later(601_000);
  t.equal(await site.hover('/'), 412);
});

t.test('and one that would switch the language', async (t) => {
  const site = await start(t);
  const german = { cookie: 'pll_language=de' };
  for (const headers of [{}, german]) await site.get('/de/', headers);
  t.equal(statusOf(await site.get('/de/')), 'hit');
  t.equal(await site.hover('/de/'), 412);
  t.equal(await site.hover('/de/', german), 200);
});

t.test('and one for a visitor whose choice may show only at the origin', async (t) => {
  const site = await start(t, {}, { pageCache: { checkShare: 0.000001 } });
  const visitor = from('203.0.113.5');
  await site.get('/?currency=EUR', visitor);
  t.equal(await site.hover('/', visitor), 412);
  await site.get('/', visitor);
  t.equal(await site.hover('/', visitor), 200, 'a check has found no difference');
});

t.test('no cache keeps a refusal, and the click gets the page', async (t) => {
  const site = await start(t);
  t.match((await site.get('/a/', HOVER)).headers, {
    'cache-control': /no-store/,
    'cdn-cache-control': 'no-store',
    'x-accel-expires': '0',
    'x-hoistway': 'prefetch; refused',
  });
  t.equal(textOf(await site.get('/a/')), 'a');
});

t.test("the site's own prefetch reaches the origin", async (t) => {
  const site = await start(t);
  for (const tags of ['null', 'null, "hoistway"']) {
    await site.admin('/purge', 'POST');
    t.equal(textOf(await site.get('/a/', { ...HOVER, 'sec-speculation-tags': tags })), 'a', tags);
  }
});

t.test('a write or a new cookie ends what Chromium has prefetched', async (t) => {
  const site = await start(t);
  const cleared = ({ headers }) => headers['clear-site-data'];
  t.equal(cleared(await site.post('/a/', CHROME)), '"prefetchCache"');
  t.equal(cleared(await site.get('/cart/', CHROME)), '"prefetchCache"');
  t.equal(cleared(await site.get('/', CHROME)), undefined);
  t.equal(cleared(await site.post('/a/')), undefined, 'another browser');
});

t.test('it is no view, no demand, and not held back', async (t) => {
  const field = { enabled: true, holdback: 0.5 };
  const site = await start(t, {}, { warm: { enabled: true, maxPages: 1 }, field });
  while (!(await site.get('/')).headers['cache-status'].includes('hit'));
  const counted = async () =>
    (await site.admin('/metrics')).text.match(/^hoistway_(pages|page_cache_look|field).*/gm);
  const [before, { views }] = [await counted(), hostsOf(site).get('site.test').demand];
  for (let n = 0; n < 40; n++) t.equal(textOf(await site.get('/', HOVER)), 'home');
  await site.get('/a/', HOVER);
  t.strictSame(await counted(), before);
  t.equal(hostsOf(site).get('site.test').demand.views, views);
  const { text } = await site.admin('/metrics');
  t.match(text, /^hoistway_prefetches_total\{.*result="stored".*\} 40$/m);
  t.match(text, /^hoistway_prefetches_total\{.*result="refused".*\} 1$/m);
  t.match((await site.admin('/')).text, 'Answered from the store: 40.');
});

t.test('without the page cache, it says so and adds nothing', async (t) => {
  const origin = await startOrigin(t, { '/': html('home') });
  const proxy = await startProxy(t, origin, { prefetch: { enabled: true } });
  t.match(proxy.logs[0], { level: 40, msg: /^prefetch.enabled does nothing .* pageCache.enabled/ });
  t.equal((await request(proxy, '/', { headers: HOVER })).status, 412);
  t.strictSame(origin.requests, []);
  t.notMatch((await request(proxy, '/')).text, 'speculationrules');
});
