import t from 'tap';
import { routed } from '../../rewrite/passes/rewriting.js';
import { answer, request, startOrigin, startProxy } from '../../support/servers.js';

const page = `<!doctype html><html><head><meta charset="utf-8">
<link rel="stylesheet" href="/a.css"></head><body><p>x</p></body></html>`;
const sheet = answer('p{color:red}', { 'content-type': 'text/css' });
const date = 'Mon, 01 Jan 2024 00:00:00 GMT';
const lasting = { 'cache-control': 'public, max-age=600, s-maxage=900', etag: '"origin"' };
const script = { 'sec-fetch-dest': 'empty', 'sec-fetch-mode': 'cors' };
const encodingOnly = { vary: { encodingOnly: true } };

const FOR_ANYONE = {
  'a navigation': { 'sec-fetch-dest': 'document', 'sec-fetch-mode': 'navigate' },
  'a service worker': { 'sec-fetch-dest': 'empty', 'sec-fetch-mode': 'navigate' },
  "a speculation rule's prefetch": { 'sec-fetch-dest': 'document', 'sec-purpose': 'prefetch' },
};
const PREFETCHES = {
  'a prefetch': { ...script, 'sec-fetch-mode': 'no-cors', 'sec-purpose': 'prefetch' },
  'a prerender': { ...script, 'sec-purpose': 'prefetch;prerender' },
};
const FOR_ONE = {
  'fetch()': script,
  "a script's prefetch": { ...script, 'x-sec-purpose': 'prefetch', purpose: 'prefetch' },
  jQuery: { 'x-requested-with': 'XMLHttpRequest' },
  'a user': { cookie: 'wordpress_logged_in_a=1' },
  'a customer': { cookie: 'cart=1' },
  'no-transform': { 'cache-control': 'no-transform' },
  'a forwarded host': { 'x-forwarded-host': 'other.test' },
};

/** Each path that has no route is a page, and every condition holds. */
async function startSite(t, settings = {}, routes = {}) {
  const origin = await startOrigin(t, (req, res) => {
    if (req.headers['if-none-match'] ?? req.headers['if-modified-since'])
      return res.writeHead(304, { etag: '"origin"' }).end();
    const listener = { '/a.css': sheet, ...routes }[req.url] ?? answer(page, lasting);
    listener(req, res);
  });
  const bypass = { cookies: ['cart'], paths: ['/checkout'] };
  const proxy = await startProxy(t, origin, { cache: { waitMs: 60_000 }, bypass, ...settings });
  const get = (path, headers, method) =>
    request(proxy, path, { method, headers: { host: 'site.test', ...headers } });
  return { origin, get };
}

t.test('every form of a URL has the same Vary', async (t) => {
  const { get } = await startSite(
    t,
    {},
    {
      '/bare': answer(page.replace(/<link.*?>/, '')),
      '/part': answer('<', { 'content-range': 'bytes 0-0/9' }, 206),
    },
  );
  const { vary } = (await get('/')).headers;
  t.ok(`Cookie, User-Agent, ${vary}`.length <= 128, "nginx stores it, with the origin's own");
  for (const [name, headers] of Object.entries({ ...FOR_ANYONE, ...FOR_ONE })) {
    for (const path of ['/', '/bare', '/part'])
      t.equal((await get(path, headers)).headers.vary, vary, `${name}, ${path}`);
    t.equal((await get('/', headers, 'HEAD')).headers.vary, vary, `${name}, HEAD`);
  }
  const confirmed = await get('/', { ...script, 'if-none-match': '"origin"' });
  t.has(confirmed, { status: 304, headers: { vary } });
});

t.test("what is rewritten for nobody keeps the origin's headers", async (t) => {
  const json = answer('{}', { ...lasting, 'content-type': 'application/json' });
  const { get } = await startSite(t, encodingOnly, { '/json': json });
  for (const path of ['/checkout', '/?hoistway=off', '/wp-admin/', '/json']) {
    for (const asked of [{}, script, FOR_ONE['a user']]) {
      const { headers } = await get(path, asked);
      t.same([headers.vary, headers['cache-control']], [undefined, lasting['cache-control']]);
    }
  }
  t.notOk((await get('/a.png', { 'if-none-match': '"origin"' })).headers.vary);
});

t.test("a service worker's navigation and a browser's prefetch get the page", async (t) => {
  const { get, origin } = await startSite(t);
  for (const [name, asked] of Object.entries({ ...FOR_ANYONE, ...PREFETCHES })) {
    const headers = { ...asked, 'if-modified-since': date, 'accept-encoding': 'zstd, gzip' };
    t.match((await get('/', headers)).headers['x-hoistway'], /^rewritten/, name);
    t.equal(origin.requests.findLast(({ url }) => url === '/').headers['accept-encoding'], 'gzip');
  }
  t.equal((await get('/', FOR_ONE["a script's prefetch"])).text, page);
});

t.test("a link's prefetch has a Vary that its navigation matches, and is private", async (t) => {
  const { get } = await startSite(t);
  t.has((await get('/', PREFETCHES['a prefetch'])).headers, {
    vary: 'Accept-Encoding, Accept, X-Requested-With',
    'cache-control': 'private, max-age=600',
  });
});

t.test("a request's no-transform cannot put the origin's page in a shared cache", async (t) => {
  const { get } = await startSite(t);
  t.match((await get('/', FOR_ONE['no-transform'])).headers['cache-control'], /^private/);
  t.equal((await get('/', script)).headers['cache-control'], lasting['cache-control']);
});

t.test('with vary.encodingOnly, only the page that anyone gets can be stored', async (t) => {
  const forCdns = {
    'cloudflare-cdn-cache-control': 'max-age=900',
    'surrogate-control': 'max-age=900, content="ESI/1.0"',
    'edge-control': '!no-store, cache-maxage=1d',
    'x-accel-expires': '900',
  };
  const { get } = await startSite(t, encodingOnly, {
    '/': answer(page, { ...lasting, ...forCdns }),
  });
  const vary = 'Accept-Encoding';
  for (const [name, asked] of Object.entries(FOR_ANYONE)) {
    const stored = { ...forCdns, vary, 'cache-control': lasting['cache-control'] };
    t.has((await get('/', asked)).headers, stored, name);
  }
  const unshared = {
    vary,
    'cache-control': 'private, max-age=600',
    'cloudflare-cdn-cache-control': 'no-store',
    'surrogate-control': 'no-store, content="ESI/1.0"',
    'edge-control': 'no-store',
    'x-accel-expires': '0',
  };
  for (const [name, asked] of Object.entries(FOR_ONE))
    t.has((await get('/', asked)).headers, unshared, name);
});

t.test('with vary.encodingOnly, a page is made fit for a router to fetch', async (t) => {
  const routes = { '/': answer(page.replace('<p>', `${routed('')}<p>`)) };
  const outcome = async (settings) => {
    const { get } = await startSite(t, settings, routes);
    return (await get('/', { 'x-forwarded-proto': 'https' })).text;
  };
  t.match(await outcome({}), 'p{color:red}');
  t.equal(await outcome(encodingOnly), page.replace('<p>', `${routed('')}<p>`));
});

t.test('a page sent before its files were cached has every lifetime cut', async (t) => {
  const now = Math.floor(Date.now() / 1000);
  const cases = [
    ['cache-control', 'public, max-age=600, s-maxage=5', 'public, max-age=10, s-maxage=5'],
    ['cdn-cache-control', 'max-age=600', 'max-age=10'],
    ['cloudflare-cdn-cache-control', 'max-age=600', 'max-age=10'],
    ['akamai-cache-control', 'max-age=600', 'max-age=10'],
    ['surrogate-control', 'max-age=600+30', 'max-age=10+30'],
    ['edge-control', '!no-store,cache-maxage=1d', '!no-store,cache-maxage=10s'],
    ['edge-control', 'max-age=600, downstream-ttl=2M', 'max-age=10, downstream-ttl=10s'],
    ['edge-control', 'cache-maxage=5s', 'cache-maxage=5s'],
    ['x-accel-expires', '600', '10'],
    ['x-accel-expires', `@${now + 3600}`, '10'],
    ['x-accel-expires', `@${now - 1}`, `@${now - 1}`],
    ['x-accel-expires', 'off', 'off'],
  ];
  const routes = cases.map(([name, value], n) => [`/${n}`, answer(page, { [name]: value })]);
  const { get } = await startSite(
    t,
    { cache: { waitMs: 0 } },
    { ...Object.fromEntries(routes), '/a.css': () => undefined },
  );
  for (const [n, [name, value, cut]] of cases.entries())
    t.equal((await get(`/${n}`)).headers[name], cut, `${name}: ${value}`);
});

t.test("a feed reader gets the origin's 304", async (t) => {
  const { get, origin } = await startSite(t);
  for (const [path, accept = '*/*'] of [
    ['/feed/'],
    ['/blog/comments/feed/atom'],
    ['/?cat=1&feed=rss2'],
    ['/wp-json/wp/v2/posts'],
    ['/news', 'application/atom+xml, text/html;q=0.1'],
  ]) {
    for (const condition of [{ 'if-none-match': '"origin"' }, { 'if-modified-since': date }]) {
      const { status, headers } = await get(path, { accept, ...condition });
      t.same([status, headers.vary], [304, undefined], path);
      t.has(origin.requests.at(-1).headers, condition);
    }
  }
});

t.test("a page at a feed's address is not confirmed by the origin", async (t) => {
  const { get } = await startSite(t);
  const outdated = { 'if-none-match': `"${'a'.repeat(27)}-identity"` };
  t.equal((await get('/feed/', outdated)).status, 200);
  const since = { 'if-modified-since': date };
  t.equal((await get('/feed/', { ...FOR_ANYONE['a navigation'], ...since })).status, 200);
  t.equal((await get('/feed/hay/', since)).status, 200);
});
