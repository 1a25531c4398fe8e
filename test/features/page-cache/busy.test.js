/** The three strengths of a change, at an origin that has room and at one that has none. */
import { setTimeout } from 'node:timers/promises';
import t from 'tap';
import { answer } from '../../support/servers.js';
import {
  cacheOf,
  held,
  html,
  json,
  leave,
  LOGIN,
  settled,
  startSite,
  statusOf,
  textOf,
  until,
} from './site.js';

const CART = { cookie: 'woocommerce_items_in_cart=1' };
const OLD = ['1', 'hit; detail=outdated'];
const seen = (view) => [
  textOf(view),
  view.headers['cache-status'].replace(/^Hoistway; |; ttl=[-\d]+/g, ''),
];

async function startShop(t, pageCache, settings) {
  let version = 1;
  const write = (listener) => (asked, response) => {
    version++;
    asked.resume().once('end', () => listener(asked, response));
  };
  const page =
    (headers, more = '') =>
    (...exchange) =>
      html(`${version}</p><p>${more}`, headers)(...exchange);
  const routes = {
    '/mug/': page({ link: '<http://site.test/?p=33>; rel=shortlink' }),
    '/shop/': page({}, '<i class="product post-33 sale"></i>'),
    '/about/': page({ 'cache-control': 'max-age=600' }, '<i class="post-330 page-item-33"></i>'),
    '/terms/': page(),
    '/': write(json({ result: 'success' })),
    '/wp-json/wp/v2/product/33': write(json({})),
    '/wp-admin/post.php': write(answer('', { location: 'post.php?post=33&action=edit' }, 302)),
    '/wp-admin/edit.php': write(answer('', { location: 'edit.php?trashed=2' }, 302)),
    '/wp-admin/admin-ajax.php': write(json({})),
    '/xmlrpc.php': write(
      answer('<methodResponse/><methodResponse>', { 'content-type': 'text/xml' }),
    ),
  };
  const site = await startSite(t, routes, pageCache, settings);
  for (const path of ['/mug/', '/shop/', '/about/', '/terms/']) await site.get(path);
  await settled(site);

  /** Fills PHP with shoppers, until the result is called. */
  async function rush() {
    routes['/checkout/'] = held(html('checkout'));
    const views = Array.from({ length: 12 }, () => site.get('/checkout/', CART));
    await until(() => site.asked('/checkout/').length === 12 && !cacheOf(site).scheduler.hasRoom);
    return () => Promise.all([routes['/checkout/'].release(), ...views]);
  }
  const order = () => site.post('/?wc-ajax=checkout', CART);
  return { ...site, routes, rush, order };
}

t.test('while the origin has room, the next visitor sees an order', async (t) => {
  const { get, order } = await startShop(t);
  await order();
  for (const path of ['/mug/', '/about/'])
    t.strictSame(seen(await get(path)), ['2', 'fwd=miss; stored']);
});

t.test('while it has none, they get the old copy, marked, until it has been fetched', async (t) => {
  const { get, order, rush, admin } = await startShop(t);
  const end = await rush();
  await order();
  const view = await get('/about/');
  t.strictSame(seen(view), OLD);
  t.match(view.headers['cache-control'], /^max-age=1\d$/, 'a cache in front keeps it only briefly');
  await until(async () => textOf(await get('/about/')) === '2');
  t.match((await admin('/metrics')).text, /^hoistway_page_cache_outdated_views_total [1-9]/m);
  await end();
});

t.test('with whenBusy: wait, they never get it, not even while the origin fails', async (t) => {
  const { get, order, rush, routes } = await startShop(t, { whenBusy: 'wait' });
  const end = await rush();
  await order();
  t.equal(textOf(await get('/about/')), '2');
  routes['/terms/'] = html('down', {}, 503);
  t.equal((await get('/terms/')).status, 503);
  await end();
});

t.test(
  'an origin that fails has no room, and an owner can still remove the old copy',
  async (t) => {
    const { get, order, routes, admin } = await startShop(t);
    await order();
    routes['/about/'] = html('down', {}, 503);
    for (let view = 0; view < 2; view++) t.strictSame(seen(await get('/about/')), OLD);
    await admin('/purge?page=/about/', 'POST');
    t.equal((await get('/about/')).status, 503);
  },
);

t.test('an old copy that is removed while its visitor waits is not served', async (t) => {
  const { get, order, routes, admin, asked } = await startShop(t);
  await order();
  routes['/about/'] = held(html('down', {}, 503));
  const view = get('/about/');
  await until(() => asked('/about/').length === 2);
  await admin('/purge?page=/about/', 'POST');
  routes['/about/'].release();
  t.equal((await view).status, 503);
});

t.test('with whenBusy: wait, nor is one that an order outdates during that wait', async (t) => {
  const { get, order, routes, asked, later } = await startShop(t, { whenBusy: 'wait' });
  later(20 * 60_000);
  routes['/terms/'] = held(html('down', {}, 503));
  const view = get('/terms/');
  await until(() => asked('/terms/').length === 2);
  await order();
  routes['/terms/'].release();
  t.equal((await view).status, 503);
});

for (const whenBusy of ['stale', 'wait']) {
  t.test(`a hit that began before an order is no old copy (whenBusy: ${whenBusy})`, async (t) => {
    const hooks = { modules: [`${import.meta.dirname}/waiting-hook.js`], timeoutMs: 60_000 };
    const site = await startShop(t, { whenBusy }, { hooks });
    const gate = (site.routes['/gate'] = held(json({})));
    const started = site.get('/about/', { 'x-wait-for': `${site.origin.url}/gate` });
    await until(() => site.asked('/gate').length === 1);
    await site.order();
    gate.release();
    const view = await started;
    t.strictSame(seen(view), ['1', 'hit']);
    t.match(view.headers['cache-control'], /^max-age=1\d$/, 'a cache in front keeps it briefly');
    t.match((await site.admin('/metrics')).text, /^hoistway_page_cache_outdated_views_total 0/m);
    t.equal(textOf(await site.get('/about/')), '2');
  });
}

for (const [name, [method, target, body]] of Object.entries({
  'the block editor': ['POST', '/wp-json/wp/v2/product/33'],
  'the classic editor': ['POST', '/wp-admin/post.php'],
  'a bulk action': ['GET', '/wp-admin/edit.php?action=trash&_wpnonce=a&post[]=5&post[]=33'],
  'a quick edit': ['POST', '/wp-admin/admin-ajax.php', 'action=inline-save&post_ID=33'],
  'an app': ['POST', '/xmlrpc.php', '<methodName>wp.deletePost</methodName><int>33</int>'],
})) {
  t.test(`the pages of a post that ${name} names are removed under any load`, async (t) => {
    const { get, ask, rush } = await startShop(t);
    const end = await rush();
    await ask(method)(target, LOGIN, body);
    t.strictSame(seen(await get('/about/')), OLD);
    for (const path of ['/mug/', '/shop/']) t.equal(textOf(await get(path)), '2');
    await end();
  });
}

t.test('edits that wait for their turn lose none of the posts that they name', async (t) => {
  const site = await startShop(t);
  for (const id of [...Array(10).fill(1), 33, 2])
    await site.post('/xmlrpc.php', {}, `<methodName>wp.deletePost</methodName><int>${id}</int>`);
  await cacheOf(site).changes.close();
  site.routes['/mug/'] = html('down', {}, 503);
  t.equal((await site.get('/mug/')).status, 503);
});

t.test("a visitor who leaves the queue is not taken for the origin's silence", async (t) => {
  const site = await startShop(t);
  site.later(3 * 3_600_000);
  const slow = held(html('cold'));
  const views = Array.from(
    { length: 6 },
    (_, n) => (site.routes[`/${n}`] = slow) && site.get(`/${n}`),
  );
  await until(() => site.asked('/5').length > 0);
  await leave(site, '/terms/', {}, () => cacheOf(site).scheduler.queued > 0);
  await Promise.all([slow.release(), ...views]);
  await settled(site);
  t.equal(statusOf(await site.get('/terms/')), 'fwd=miss; stored');
});

t.test('the time in the queue counts towards timeouts.responseMs', async (t) => {
  const site = await startSite(t, () => undefined, {}, { timeouts: { responseMs: 300 } });
  const views = await Promise.all(Array.from({ length: 60 }, (_, n) => site.get(`/${n}`)));
  t.strictSame(new Set(views.map(({ status }) => status)), new Set([504]));
  t.ok(site.origin.requests.length < 60, 'and most never reach the origin');
});

t.test('a fetch that began before an order never counts as current', async (t) => {
  const { get, order, routes, asked } = await startShop(t);
  const slow = (routes['/new/'] = held(html('before')));
  const first = get('/new/');
  await until(() => asked('/new/').length === 1);
  await order();
  routes['/new/'] = html('after');
  slow.release();
  t.equal(textOf(await first), 'before');
  t.equal(textOf(await get('/new/')), 'after');
});

t.test('cold pages wait their turn, and a checkout never does', async (t) => {
  const slow = held(html('cold'));
  const site = await startSite(t, (...exchange) =>
    (exchange[0].url === '/checkout/' ? html('pay') : slow)(...exchange),
  );
  const views = Array.from({ length: 60 }, (_, n) => site.get(`/cold/${n}`));
  await until(() => site.origin.requests.length + cacheOf(site).scheduler.queued === 60);
  await setTimeout(20);
  t.equal(site.origin.requests.length, 6, 'the queue at the origin is bounded');
  t.equal(textOf(await site.get('/checkout/', CART)), 'pay');
  slow.release();
  t.strictSame(new Set((await Promise.all(views)).map(statusOf)), new Set(['fwd=miss; stored']));
});

t.test(
  'a page that a script has made private is served for fifteen minutes at the most',
  async (t) => {
    const { get, routes, later, rush } = await startShop(t);
    routes['/mug/'] = routes['/terms/'] = html('private', {}, 404);
    later(15 * 60_000);
    t.equal((await get('/mug/')).status, 404);
    const end = await rush();
    t.equal((await get('/terms/')).status, 404, 'also on a busy site');
    await end();
  },
);
