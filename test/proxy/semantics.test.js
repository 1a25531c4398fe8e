import { once } from 'node:events';
import { connect } from 'node:net';
import t from 'tap';
import { answer, request, startOrigin, startProxy } from '../support/servers.js';

const page = '<!doctype html><head><link rel="stylesheet" href="/a.css"></head><body><p>';
const date = 'Mon, 01 Jan 2024 00:00:00 GMT';

async function startSite(t, routes = {}, settings = {}) {
  const origin = await startOrigin(t, {
    '/': answer(page, { date, age: '7', 'cache-control': 'max-age=600' }),
    '/a.css': (req, res) =>
      answer(`p{--host:${req.headers['x-forwarded-host']}}`, { 'content-type': 'text/css' })(
        req,
        res,
      ),
    ...routes,
  });
  const proxy = await startProxy(t, origin, { cache: { waitMs: 60_000 }, ...settings });
  const get = (path, headers, method) =>
    request(proxy, path, { method, headers: { host: 'site.test', ...headers } });
  return { origin, proxy, get };
}

t.test('Max-Forwards counts down on OPTIONS and TRACE, and stops them at 0', async (t) => {
  const { get, origin } = await startSite(t);
  t.equal((await get('/x', { 'max-forwards': 0 }, 'OPTIONS')).status, 204);
  t.equal((await get('/x', { 'max-forwards': 0 }, 'TRACE')).status, 501);
  await get('/x', { 'max-forwards': 3 }, 'OPTIONS');
  await get('/x', { 'max-forwards': 0 });
  t.same(
    origin.requests.map(({ headers }) => headers['max-forwards']),
    ['2', '0'],
  );
});

t.test('an unknown transfer coding is refused, not dropped', async (t) => {
  const { get } = await startSite(t);
  t.equal((await get('/', { 'transfer-encoding': 'gzip, chunked' }, 'POST')).status, 501);
});

t.test("Date, Age and lifetime stay the origin's, on a 304 too", async (t) => {
  const { get } = await startSite(t);
  const { headers } = await get('/');
  const kept = { date, age: '7', 'cache-control': 'max-age=600', etag: headers.etag };
  t.has(headers, kept);
  t.has(await get('/', { 'if-none-match': headers.etag }), {
    status: 304,
    headers: { ...kept, vary: headers.vary },
  });
});

t.test(
  "If-Match is answered for a page's own tag, and never with the origin's range",
  async (t) => {
    const { get, origin } = await startSite(t);
    const { headers, text } = await get('/');
    t.has(await get('/', { 'if-match': headers.etag, range: 'bytes=5-' }), { status: 200, text });
    t.notMatch(Object.keys(origin.requests.at(-1).headers).join(), /if-match|range/);
    t.equal((await get('/', { 'if-match': `"${'a'.repeat(27)}-identity"` })).status, 412);
    t.equal((await get('/', { 'if-match': `W/${headers.etag}` })).status, 412);
    await get('/', { 'if-match': '"origin"' });
    t.equal(origin.requests.at(-1).headers['if-match'], '"origin"');
  },
);

t.test('conditions come before a range, and need a real date', async (t) => {
  const part = { 'last-modified': date, 'content-range': 'bytes 0-0/9' };
  const { get } = await startSite(t, { '/file': answer('x', part, 206) });
  const since = (value) => get('/file', { range: 'bytes=0-0', 'if-modified-since': value });
  for (const form of [date, 'Monday, 01-Jan-24 00:00:00 GMT', 'Mon Jan  1 00:00:00 2024']) {
    t.has(await since(form), { status: 304, headers: { 'content-range': undefined } }, form);
  }
  t.equal((await since('2999')).status, 206);
});

t.test('a coding with q=0 is never sent', async (t) => {
  const { get } = await startSite(t);
  for (const [offer, coding] of [
    ['br;q=0, gzip', 'gzip'],
    ['br;q=0, *', 'gzip'],
    ['*, br; Q=0.0', 'gzip'],
    ['gzip;q=0', undefined],
    ['*;q=0, identity', undefined],
  ]) {
    const { headers } = await get('/', { 'accept-encoding': offer });
    t.equal(headers['content-encoding'], coding, offer);
  }
});

t.test('a page whose sheet is pending is cached only briefly', async (t) => {
  const cases = [
    [{ 'cache-control': 'max-age=5, s-maxage=600' }, 'max-age=5, s-maxage=10'],
    [{ 'cache-control': 'public, max-age=600', age: '30' }, 'public, max-age=40'],
    [{ expires: 'Fri, 01 Jan 2100 00:00:00 GMT' }, 'max-age=10'],
    [{}, undefined],
  ];
  for (const [headers, expected] of cases) {
    const routes = { '/': answer(page, headers), '/a.css': () => {} };
    const { get } = await startSite(t, routes, { cache: { waitMs: 0 } });
    t.equal((await get('/')).headers['cache-control'], expected);
  }
});

t.test("one visitor's X-Forwarded-Host reaches no other", async (t) => {
  const claim = { 'x-forwarded-host': 'other.test', 'x.forwarded.host': 'other.test' };
  const direct = await startSite(t, {}, { trustedProxies: [] });
  t.match((await direct.get('/', claim)).text, '--host:site.test');
  t.notMatch(JSON.stringify(direct.origin.requests), 'other.test');

  const fronted = await startSite(t);
  t.match((await fronted.get('/', claim)).headers.vary, 'X-Forwarded-Host');
  t.match((await fronted.get('/')).text, '--host:site.test');
});

t.test('a visitor who sends a whole upload before reading gets the early 413', async (t) => {
  const { proxy } = await startSite(t, {
    '/': (req) => req.resume().socket.write('HTTP/1.1 413 No\r\nContent-Length: 0\r\n\r\n'),
  });
  const body = Buffer.alloc(32 * 1024 * 1024);
  const socket = connect(new URL(proxy.url).port, '127.0.0.1');
  socket.write(`POST / HTTP/1.1\r\nHost: site.test\r\nContent-Length: ${body.length}\r\n\r\n`);
  await new Promise((resolve) => socket.write(body, resolve));
  t.match(String(await once(socket, 'data')), /^HTTP\/1.1 413/);
  socket.destroy();
});
