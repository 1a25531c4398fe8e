import { once } from 'node:events';
import { createServer } from 'node:net';
import t from 'tap';
import { integrityOf } from '../../../dist/digest.js';
import { page } from '../../rewrite/passes/rewriting.js';
import { startApplication } from '../../support/application.js';
import { answer, request } from '../../support/servers.js';
import { startNamed, startWithFile } from './stack.js';

const [main, shop] = [await startNamed(t, 'main'), await startNamed(t, 'shop')];
const sites = [
  { hosts: ['shop.test', 'www.shop.test'], origin: shop.url, pageCache: { enabled: true } },
  { hosts: ['*.plain.test'], inline: { enabled: false }, 'defer.enabled': false },
];
const settings = { origin: main.url, sites };
const fetches = ({ requests }) => requests.filter(({ url }) => url === '/a.css').length;
const statusOf = async (stack, host) => (await stack.get(host)).headers['cache-status'];

t.test('each host gets its own origin and settings, and any other the top level', async (t) => {
  const { get } = await startWithFile(t, settings);
  for (const host of ['shop.test', 'WWW.Shop.test:8443', 'shop.test.'])
    t.match((await get(host)).text, /content:"shop".*From shop/, host);
  t.match((await get('a.plain.test')).text, /<link.*From main/);
  const other = await get('other.test', '/', { headers: { 'x-forwarded-host': 'shop.test' } });
  t.match(other.text, /content:"main".*From main/);
  t.equal(other.headers['cache-status'], undefined);
});

t.test('a program can give sites too', async (t) => {
  const app = await startApplication(t, main, { sites });
  t.match((await request(app, '/', { headers: { host: 'shop.test' } })).text, 'From shop');
});

t.test('a reload changes the settings, and keeps the caches', async (t) => {
  const stack = await startWithFile(t, settings);
  for (const host of ['shop.test', 'shop.test', 'other.test', 'other.test']) await stack.get(host);
  const before = [fetches(main), fetches(shop)];
  await stack.reload({ ...settings, keep: ['.a'] });
  t.match(await statusOf(stack, 'shop.test'), 'hit');
  await stack.reload({ ...settings, exclude: ['/a.css'] });
  for (const host of ['shop.test', 'other.test']) t.match((await stack.get(host)).text, '<link');
  t.same([fetches(main), fetches(shop)], before);

  await stack.reload({ ...settings, sites: [{ ...sites[0], origin: main.url }] });
  t.match(
    (await stack.get('shop.test')).text,
    /content:"main".*From main/,
    'nothing of the old origin is left',
  );
});

t.test('an edit while a site has the page cache off is not lost', async (t) => {
  const stack = await startWithFile(t, settings);
  shop.files['/wp-json/wp/v2/posts/1'] = answer('{}', { 'content-type': 'application/json' });
  await stack.get('shop.test');
  await stack.reload({ ...settings, sites: [{ ...sites[0], pageCache: { enabled: false } }] });
  await stack.get('shop.test', '/wp-json/wp/v2/posts/1', {
    method: 'POST',
    headers: { cookie: 'wordpress_logged_in_a=b' },
  });
  await stack.reload(settings);
  t.match(await statusOf(stack, 'shop.test'), 'miss');
});

t.test(
  'a bad file is logged and changes nothing, and a setting that needs a restart is named',
  async (t) => {
    const { get, reload } = await startWithFile(t, settings);
    t.match(await reload(`origin: ${main.url}\nkeap: []`), {
      level: 'error',
      cause: /line 2: keap is not a setting/,
    });
    t.match(await reload({ origin: main.url, hooks: { modules: ['gone.js'] } }), {
      level: 'error',
      cause: /gone\.js/,
    });
    t.match((await get('shop.test')).text, 'From shop');
    t.match(await reload({ ...settings, cache: { maxBytes: 1e6 } }, 'restart'), {
      settings: ['cache.maxBytes'],
    });
  },
);

t.test('reloads under load lose no request, nor one that is under way', async (t) => {
  const { get, reload } = await startWithFile(t, settings);
  const arrived = new Promise(
    (resolve) => (shop.files['/slow'] = (req, res) => resolve(() => shop.files['/'](req, res))),
  );
  const slow = get('shop.test', '/slow');
  const release = await arrived;

  let isDone = false;
  const wrong = [];
  const visitors = ['shop.test', 'other.test', 'a.plain.test'].map(async (host) => {
    while (!isDone) {
      const { status, text } = await get(host);
      if (status !== 200 || !text.includes(host === 'shop.test' ? 'From shop' : 'From main'))
        wrong.push(text);
    }
  });
  for (let n = 0; n < 20; n++)
    await reload({ ...settings, keep: [`.a${n}`], timeouts: { connectMs: 9000 + n } });
  isDone = true;
  await Promise.all(visitors);
  release();
  t.same(wrong, []);
  t.match((await slow).text, 'content:"shop"');
});

t.test('the metrics and the status page go by site', async (t) => {
  const { get, admin } = await startWithFile(t, settings);
  shop.files['/wp-json/wp/v2/users/me'] = answer('{}', { 'content-type': 'application/json' });
  await get('www.shop.test', '/wp-json/wp/v2/users/me', {
    headers: { cookie: 'wordpress_logged_in_a=b' },
  });
  for (const host of ['www.shop.test', 'other.test', 'another.test']) await get(host);
  const { text } = await request(admin, '/metrics');
  t.match(text, 'hoistway_requests_total{site="shop.test",outcome="rewritten"} 1');
  t.match(text, 'hoistway_requests_total{site="default",outcome="rewritten"} 2');
  t.match(text, 'hoistway_page_cache_lookups_total{site="shop.test",result="miss"} 1');
  const shown = (await request(admin, '/?site=shop.test')).text;
  t.same(shown.match(/<summary>.*?<\/b>/g), ['<summary>http://www.shop.test<b>/</b>']);
  t.equal((await request(admin, '/?site=gone')).status, 404);
});

t.test('the purge button purges its site, and only the status page can press it', async (t) => {
  const stack = await startWithFile(t, { ...settings, pageCache: { enabled: true } });
  for (const host of ['shop.test', 'other.test']) await stack.get(host);
  const [, query] = /action="(.*?)"/.exec((await request(stack.admin, '/?site=shop.test')).text);
  const action = `/${query.replaceAll('&#38;', '&')}`;
  const press = async (path, from) =>
    (
      await request(stack.admin, path, {
        method: 'POST',
        headers: { origin: 'null', ...(from && { 'sec-fetch-site': from }) },
      })
    ).status;
  t.same(
    [
      await press(action, 'cross-site'),
      await press(action, 'same-site'),
      await press(`${action}a`),
      await press('/?site=shop.test', 'same-origin'),
    ],
    [403, 403, 403, 403],
  );
  t.match(await statusOf(stack, 'shop.test'), 'hit');
  t.equal(await press(action, 'same-origin'), 303);
  t.match(
    [await statusOf(stack, 'shop.test'), await statusOf(stack, 'other.test')],
    [/miss/, /hit/],
  );
});

t.test('when a trusted file changes, its trust ends and the status page says so', async (t) => {
  const code = 'eval(window.a)';
  main.files['/trusting'] = answer(
    page(['<script src="/plugin.js"></script>', `<p>${'Text '.repeat(99)}</p>`]),
  );
  main.files['/plugin.js'] = answer(code, { 'content-type': 'text/javascript' });
  const { get, admin, reload } = await startWithFile(t, {
    origin: main.url,
    move: { trust: [integrityOf(code)] },
  });
  const view = async () => [
    (await get('a.test', '/trusting')).headers['x-hoistway'],
    (await request(admin, '/')).text,
  ];
  t.match(await view(), [/move=1/, /^(?!.*trust (in|has))/s]);

  main.files['/plugin.js'] = answer(`${code};`, { 'content-type': 'text/javascript' });
  await request(admin, '/purge', { method: 'POST' });
  t.match(await view(), [/^(?!.*move=)/, /The trust in http:\/\/a\.test\/plugin\.js has ended/]);
  await reload({ origin: main.url, move: { trust: [integrityOf('from before a restart')] } });
  t.match((await view())[1], 'No page so far has had the trusted script');
});

t.test("one site's purges leave another's pages alone", async (t) => {
  const pageCache = { enabled: true, purgeAllHosts: true, purgeFrom: ['127.0.0.1'] };
  const stack = await startWithFile(t, {
    origin: main.url,
    pageCache: { enabled: true },
    sites: [{ hosts: ['*.shop.test'], origin: shop.url, pageCache }],
  });
  await stack.get('other.test');
  const headers = { cookie: 'wordpress_logged_in_a=b', referer: 'http://a/wp-admin/' };
  const statuses = [];
  for (let n = 0; n < 14; n++) {
    await stack.get(`x${n}.shop.test`, '/', { method: 'POST', headers });
    statuses.push(/hit|miss/.exec(await statusOf(stack, 'a.shop.test'))[0]);
  }
  t.same(statuses.slice(9, 12), ['miss', 'hit', 'hit'], 'all of its hosts share one allowance');
  const forged = { method: 'PURGE', headers: { 'x-forwarded-host': 'other.test' } };
  t.equal((await stack.get('a.shop.test', '/', forged)).status, 200);
  t.match(await statusOf(stack, 'other.test'), 'hit');
});

t.test('a page from before a header became a variant is not served', async (t) => {
  const stack = await startWithFile(t, settings);
  await stack.get('shop.test', '/', { headers: { 'x-currency': 'EUR' } });
  await stack.reload({ ...settings, pageCache: { variantHeaders: ['X-Currency'] } });
  t.match(await statusOf(stack, 'shop.test'), 'miss');
});

t.test('a write that is under way when the page cache is turned on purges', async (t) => {
  const stack = await startWithFile(t, { origin: main.url });
  const arrived = new Promise((resolve) => (main.files['/save'] = (req, res) => resolve(res)));
  const saved = stack.get('a.test', '/save', { method: 'POST' });
  const response = await arrived;
  await stack.reload({ origin: main.url, pageCache: { enabled: true } });
  await stack.get('a.test');
  response.end();
  await saved;
  t.match(await statusOf(stack, 'a.test'), 'miss');
});

t.test('a host that could never be reached is refused', async (t) => {
  const { reload, get } = await startWithFile(t, settings);
  const listing = (...hosts) => ({
    origin: main.url,
    sites: hosts.map((host) => ({ hosts: [host], origin: shop.url })),
  });
  for (const host of ['a.test:443', 'a.test:99999'])
    t.match((await reload(listing(host))).cause, 'No browser sends the port');
  t.match((await reload(listing('*.a.test', 'b.a.test'))).cause, 'b.a.test is taken');
  t.match((await reload({ sites })).cause, 'at the top level');
  await reload(listing('b.a.test.', '*.a.test'));
  t.match((await get('b.a.test')).text, 'From shop');
});

/** The URL of a shared store that is down. */
async function brokenStore(t) {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.teardown(() => server.close());
  return `redis://127.0.0.1:${server.address().port}`;
}
const edit = {
  method: 'POST',
  headers: { cookie: 'wordpress_logged_in_a=b', referer: 'http://a/wp-admin/' },
};

t.test('the reload that first turns the page cache on takes its store', async (t) => {
  const stack = await startWithFile(t, { origin: main.url });
  const pageCache = { enabled: true, store: await brokenStore(t) };
  await stack.reload({ origin: main.url, pageCache });
  t.match(await statusOf(stack, 'a.test'), 'store-down');
  t.match(await stack.reload({ origin: main.url, pageCache: { enabled: true } }, 'restart'), {
    settings: ['pageCache.store'],
  });
});

t.test('a site without the page cache does not wait for a store that is down', async (t) => {
  const { get } = await startWithFile(t, {
    ...settings,
    pageCache: { store: await brokenStore(t) },
  });
  const started = performance.now();
  await get('other.test', '/', edit);
  t.ok(performance.now() - started < 2900);
});

t.test('a page does not outlast a lifetime that is lowered', async (t) => {
  const stack = await startWithFile(t, settings);
  await stack.get('shop.test');
  await stack.reload({ ...settings, pageCache: { lifetimeMs: 5000 } });
  t.match(await statusOf(stack, 'shop.test'), /ttl=-?\d$/);
});

t.test('an edit while a host is under another entry is not lost', async (t) => {
  const listing = (...lists) => ({
    origin: main.url,
    pageCache: { enabled: true, purgeAllHosts: true },
    sites: lists.map((hosts) => ({ hosts })),
  });
  const usual = listing(['a.test', 'b.test'], ['c.test']);
  const stack = await startWithFile(t, usual);
  for (const [host, lists] of [
    ['a.test', [['b.test', 'a.test'], ['c.test']]],
    ['b.test', [['a.test'], ['c.test'], ['b.test']]],
    ['d.test', [['a.test', 'b.test'], ['c.test'], ['d.test']]],
  ]) {
    for (const one of [host, 'c.test']) await stack.get(one);
    await stack.reload(listing(...lists));
    await stack.get(host, '/', edit);
    await stack.reload(usual);
    t.match([await statusOf(stack, host), await statusOf(stack, 'c.test')], [/miss/, /hit/], host);
  }
});

t.test('a site that is removed leaves no series', async (t) => {
  const { admin, reload } = await startWithFile(t, { ...settings, field: { enabled: true } });
  await reload({ origin: main.url });
  const { text } = await request(admin, '/metrics');
  t.notMatch(text, /shop\.test|duration_seconds_count\{site/);
  t.match(text, 'hoistway_page_origin_duration_seconds_count 0');
});
