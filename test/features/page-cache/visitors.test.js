import { brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib';
import t from 'tap';
import { startWatched } from '../../admin/stack.js';
import { page } from '../../rewrite/passes/rewriting.js';
import { answer, request, startOrigin } from '../../support/servers.js';
import { held, html, LOGIN, showing, startSite, statusOf, textOf, until } from './site.js';

const PHONE = 'Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) Mobile/15E148';
const DESKTOP = 'Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/140.0';

t.test('a stored page is served in each coding, and answers conditions and HEAD', async (t) => {
  const twice = '<style>p{top:0}</style>'.repeat(2);
  const routes = {
    '/': answer(page([twice])),
    '/plain': answer(gzipSync(page([''])), { 'content-encoding': 'gzip' }),
  };
  const { get, ask, asked, later } = await startSite(t, routes);
  for (const path of ['/', '/plain']) {
    const first = await get(path);
    t.equal(statusOf(first), 'fwd=miss; stored');
    t.match(first.headers['x-hoistway'], path === '/' ? 'rewritten' : 'nothing-to-do');
    later(5000);
    for (const coding of ['br, gzip', 'gzip', 'identity', 'br, gzip']) {
      const { headers, bytes } = await get(path, { 'accept-encoding': coding });
      const decode = { br: brotliDecompressSync, gzip: gunzipSync }[headers['content-encoding']];
      t.equal(String(decode?.(bytes) ?? bytes), first.text);
      t.match(headers, { 'cache-status': /^Hoistway; hit; ttl=5\d\d$/, age: /^[1-9]/ });
      const again = { 'accept-encoding': coding, 'if-none-match': headers.etag };
      t.equal((await get(path, again)).status, 304);
    }
    t.match(await ask('HEAD')(path), { text: '', headers: { 'cache-status': /hit/ } });
    t.equal(asked(path).length, 1);
  }
});

t.test('a visitor who may be known neither gets a stored page nor leaves one', async (t) => {
  const routes = { '/': showing(({ headers }) => headers.cookie ?? headers.authorization ?? '') };
  const { get, asked } = await startSite(t, routes, { harmlessCookies: ['w*', 'comment*'] });
  const known = [
    { authorization: 'Basic YTpi' },
    LOGIN,
    ...[
      'woocommerce_items_in_cart=1',
      'wp_woocommerce_session_a=1',
      'comment_author_a=b',
      'wp-postpass_a=b',
      '_ga=1; unheard_of=2',
      'bare',
    ].map((cookie) => ({ cookie })),
  ];
  for (const round of ['empty', 'filled']) {
    for (const headers of known) {
      const view = await get('/', headers);
      t.equal(textOf(view), Object.values(headers)[0], round);
      t.match(statusOf(view), 'fwd=bypass');
    }
    t.equal(textOf(await get('/')), '');
  }
  t.equal(asked().length, 2 * known.length + 1);
});

t.test('analytics get the plain page, which was fetched without them', async (t) => {
  const routes = { '/': showing(({ url, headers }) => [url, headers.cookie, headers.referer]) };
  const settings = { harmlessCookies: ['seen_*'], harmlessParameters: ['campaign'] };
  const { get, asked } = await startSite(t, routes, settings);
  const headers = { cookie: '_ga=1; _fbp=2; sbjs_first=3; seen_a=4', referer: 'https://a.test/' };
  for (const query of ['?utm_source=a&gclid=b', '?fbclid=c', '?campaign=d', ''])
    t.equal(textOf(await get(`/${query}`, headers)), '/,,');
  t.equal(asked().length, 1);
});

t.test('a parameter in readParameters is never taken for harmless', async (t) => {
  const settings = { readParameters: ['gclid', 'utm_s*'], harmlessParameters: ['gclid'] };
  const { get } = await startSite(t, { '/': showing(({ url }) => url) }, settings);
  t.equal(textOf(await get('/?utm_medium=a')), '/');
  for (const path of ['/?gclid=a', '/?utm_medium=a&utm_source=b'])
    t.equal(textOf(await get(path)), path);
});

t.test('any other query, and a header that can change the URL, asks the origin', async (t) => {
  const { get, asked } = await startSite(t, { '/': showing(({ url }) => url) });
  await get('/');
  const paths = ['/?add-to-cart=7', '/?s=fern', '/?s=fern', '/?utm_source=a&s=b', '/?hoistway=off'];
  for (const path of paths) t.equal(textOf(await get(path)), path);
  for (const name of ['x-original-url', 'x_real_port', 'range', 'x-http-method-override'])
    t.equal(statusOf(await get('/', { [name]: '/a' })), 'fwd=bypass; detail=header');
  t.equal(asked().length, 1 + paths.length + 4);
});

t.test('a redirect keeps the parameters that were left out', async (t) => {
  const moved = ({ url }, response) =>
    response.writeHead(301, { location: url.replace('/a', '/a/') }).end();
  const { get } = await startSite(t, { '/a': moved });
  for (const value of ['first', 'second'])
    t.equal((await get(`/a?gclid=${value}`)).headers.location, `/a/?gclid=${value}`);
});

const cut = (text) => (_asked, response) => {
  response.writeHead(200, { 'content-type': 'text/html', 'content-length': 1000 });
  response.write(text, () => response.destroy());
};

for (const [name, respond] of Object.entries({
  'Set-Cookie': (text) => html(text, { 'set-cookie': 'a=1', 'cache-control': 'public' }),
  private: (text) => html(text, { 'cache-control': 'Private' }),
  'no-store': (text) => html(text, { 'cache-control': 'no-store' }),
  'no-cache': (text) => html(text, { 'cache-control': 'no-cache, max-age=60' }),
  'max-age=0': (text) => html(text, { 'cache-control': 'max-age=0' }),
  'a past Expires': (text) => html(text, { expires: 'Wed, 11 Jan 1984 05:00:00 GMT' }),
  'an Expires that is no date': (text) => html(text, { expires: '3000' }),
  'no lifetime for a CDN': (text) => html(text, { 'cdn-cache-control': 'max-age=0' }),
  'Vary: *': (text) => html(text, { vary: 'Accept, *' }),
  "a policy's nonce": (text) => html(text, { 'content-security-policy': "script-src 'nonce-a'" }),
  'a 5xx': (text) => html(text, {}, 500),
  'no end': (text) => answer(`<html><body><p>${text}</p>`),
  'a cut body': cut,
  'no body': () => answer(''),
})) {
  t.test(`a response with ${name} is not stored, nor handed to those who wait`, async (t) => {
    const listener = held((...exchange) => respond(exchange[0].headers['x-visitor'])(...exchange));
    const { get, asked, proxy } = await startSite(t, { '/': listener });
    let arrived = 0;
    proxy.app.server.on('request', () => arrived++);
    const views = ['a', 'b', 'c'].map((visitor) => get('/', { 'x-visitor': visitor }));
    await until(() => arrived === 3);
    listener.release();
    for (const [at, view] of (await Promise.all(views)).entries())
      t.equal(textOf(view) ?? 'abc'[at], 'abc'[at]);
    await get('/', { 'x-visitor': 'd' });
    t.equal(asked().length, 4);
  });
}

t.test("a page with the visitor's address or user agent in it is not stored", async (t) => {
  const routes = {
    '/address': showing(({ headers }) => headers['x-forwarded-for']),
    '/agent': showing(({ headers }) =>
      JSON.stringify(headers['user-agent']).replaceAll('/', '\\/'),
    ),
  };
  const { get } = await startSite(t, routes);
  const headers = { 'x-forwarded-for': '203.0.113.7', 'user-agent': DESKTOP };
  for (const path in routes) t.equal(statusOf(await get(path, headers)), 'fwd=miss; detail=echo');
});

t.test('a page that was refused once is stored when the origin allows it', async (t) => {
  const routes = { '/': html('down', {}, 503) };
  const { get } = await startSite(t, routes);
  await get('/');
  routes['/'] = html('up');
  const views = [];
  for (let view = 0; view < 3; view++) views.push(statusOf(await get('/', { cookie: '_ga=1' })));
  t.equal(views.at(-1), 'hit');
});

for (const [name, [header, values, { vary, ...settings } = {}]] of Object.entries({
  'a phone and a desktop': ['user-agent', ['a Mobile', 'a Desktop', 'an Android']],
  "a browser's hint": ['sec-ch-ua-mobile', ['?1', '?0']],
  'two languages': ['accept-language', ['de', 'fr', undefined], { vary: 'Accept-Language' }],
  'two hosts': ['host', ['a.test', 'b.test', 'a.test:81']],
  'two schemes': ['x-forwarded-proto', ['https', 'http']],
  'a forged host': ['x-forwarded-host', ['forged.test', 'site.test']],
  'a forged port': ['x-forwarded-port', ['81', undefined]],
  'a named header': ['x-country', ['DE', 'FR', undefined], { variantHeaders: ['X-Country'] }],
  'a named cookie': ['cookie', ['money=a', 'money=b', undefined], { variantCookies: ['money'] }],
})) {
  t.test(`${name}: each gets its own stored page`, async (t) => {
    const routes = { '/': showing(({ headers }) => headers[header], vary && { vary }) };
    const { get, asked } = await startSite(t, routes, settings);
    for (const value of [...values, ...values])
      t.equal(textOf(await get('/', value && { [header]: value })), String(value));
    t.equal(asked().length, values.length);
  });
}

t.test('a real phone never gets the page of a desktop', async (t) => {
  const { get } = await startSite(t, {
    '/': showing(({ headers }) => /Mobile/.test(headers['user-agent'])),
  });
  for (const agent of [DESKTOP, PHONE, DESKTOP, PHONE])
    t.equal(textOf(await get('/', { 'user-agent': agent })), String(agent === PHONE));
});

t.test('hooks run for each visitor, on the stored page', async (t) => {
  const modules = [`${import.meta.dirname}/hook.js`];
  const { get, asked } = await startSite(t, { '/': html('one') }, {}, { hooks: { modules } });
  for (const visitor of ['a', 'b']) {
    const view = await get('/', { 'x-visitor': visitor });
    t.match(view.text, `title="${visitor}"`);
    t.equal(view.headers['x-greeted'], visitor);
  }
  t.equal(asked().length, 1);
  t.match((await get('/', { 'x-visitor': 'refused' })).headers['x-hoistway'], 'reason=hook');
});

t.test('with the cache off, the origin is asked each time and no header tells of it', async (t) => {
  const origin = await startOrigin(t, { '/': html('one') });
  const { proxy, admin } = await startWatched(t, origin);
  for (const method of ['GET', 'GET', 'PURGE']) {
    const { headers } = await request(proxy, '/', { method });
    t.notOk(headers['cache-status'] ?? headers.age);
  }
  t.equal(origin.requests.length, 3);
  t.notMatch((await request(admin, '/metrics')).text, /^hoistway_page_cache/m);
  t.match((await request(admin, '/purge?page=/', { method: 'POST' })).text, 'pageCache.enabled');
});
