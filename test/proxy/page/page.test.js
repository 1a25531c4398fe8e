import zlib from 'node:zlib';
import t from 'tap';
import { decodeBody } from '../../../dist/http/codings/decode.js';
import { inline } from '../../../dist/rewrite/passes/inline.js';
import { answer, request, startOrigin, startProxy } from '../../support/servers.js';

const page = `<!doctype html><html><head><meta charset="utf-8">
<link rel="stylesheet" href="/a.css"></head><body><p>café</p></body></html>`;
const sheet = answer('p{color:red}', { 'content-type': 'text/css' });
const date = 'Mon, 01 Jan 2024 00:00:00 GMT';
const validators = { etag: '"origin"', 'last-modified': date };

async function startSite(t, routes = {}, settings = {}) {
  const origin = await startOrigin(t, { '/': answer(page), '/a.css': sheet, ...routes });
  const proxy = await startProxy(t, origin, { cache: { waitMs: 60_000 }, ...settings });
  const get = (path, headers, method) =>
    request(proxy, path, { method, headers: { host: 'site.test', ...headers } });
  return { origin, proxy, get };
}

/** An origin that honours conditions, as a static file server does. */
function conditional(body, headers) {
  return (req, res) =>
    req.headers['if-none-match'] || req.headers['if-modified-since']
      ? res.writeHead(304, validators).end()
      : answer(body, { ...validators, ...headers })(req, res);
}

t.test('a page is read in any coding, and sent in the best that the visitor takes', async (t) => {
  const { get, origin } = await startSite(t, {
    '/gzip': answer(zlib.gzipSync(page), { 'content-encoding': 'gzip' }),
    '/br': answer(zlib.brotliCompressSync(page), { 'content-encoding': 'br' }),
    '/deflate': answer(zlib.deflateSync(page), { 'content-encoding': 'deflate' }),
  });
  const plain = await get('/', { accept: '*/*' });
  t.match(plain.text, 'p{color:red}');
  t.match(plain.headers['x-hoistway'], /^rewritten;.* inline=1/);
  const tags = new Set([plain.headers.etag]);
  for (const coding of ['gzip', 'br', 'deflate']) {
    const { headers, bytes } = await get(`/${coding}`, { 'accept-encoding': `zstd, ${coding}` });
    t.equal(origin.requests.at(-1).headers['accept-encoding'], coding);
    t.equal(headers['content-encoding'], coding);
    t.equal(Number(headers['content-length']), bytes.length);
    t.same(await decodeBody(bytes, coding, 1e6), plain.bytes);
    tags.add(headers.etag);
  }
  t.equal(tags.size, 4);
});

t.test("a rewritten page keeps the origin's headers, but for those about its bytes", async (t) => {
  const stale = { ...validators, 'accept-ranges': 'bytes', 'content-digest': 'sha-256=:x:' };
  const kept = { vary: 'Cookie, accept-encoding', 'server-timing': 'db;dur=1' };
  const { get } = await startSite(t, {
    '/': answer(page, { ...stale, ...kept, 'set-cookie': ['a=1', 'b=2'] }),
  });
  const { headers } = await get('/');
  for (const [name, value] of Object.entries(stale)) t.not(headers[name], value, name);
  t.same(headers['set-cookie'], ['a=1', 'b=2']);
  t.equal(
    headers.vary,
    'Cookie, accept-encoding, Sec-Fetch-Dest, X-Requested-With, Sec-Fetch-Mode, Sec-Purpose, X-Forwarded-Host',
  );
  t.match(headers['server-timing'], /^db;dur=1, origin;dur=[\d.]+, hoistway;dur=[\d.]+$/);

  const head = await get('/', {}, 'HEAD');
  t.equal(head.headers.vary, headers.vary);
  t.notOk(head.headers.etag ?? head.headers['content-length'] ?? head.headers['last-modified']);
});

t.test("only the page's own ETag gets a 304, and only in place of a 200", async (t) => {
  const { get } = await startSite(t, { '/': conditional(page), '/gone': answer(page, {}, 404) });
  const { etag } = (await get('/')).headers;
  const match = await get('/', { 'if-none-match': `"x", W/${etag}` });
  t.has(match, { status: 304, text: '', headers: { etag } });
  t.equal((await get('/', { 'if-none-match': '"origin"' })).status, 200);
  t.equal((await get('/', { 'if-modified-since': date })).status, 200);
  t.match(await get('/gone', { 'if-none-match': etag }), { status: 404, text: 'p{color:red}' });
});

t.test('whatever is not a page still gets its 304', async (t) => {
  const file = conditional('x', { 'content-type': 'image/png' });
  const { get, origin } = await startSite(t, { '/a.png': file, '/file': file });
  const condition = { 'if-none-match': '"origin"' };
  for (const [path, headers] of [
    ['/a.png', {}],
    ['/file', { 'sec-fetch-dest': 'image' }],
    ['/file', { accept: 'image/webp,*/*' }],
  ]) {
    t.equal((await get(path, { ...condition, ...headers })).status, 304);
    t.has(origin.requests.at(-1).headers, condition);
  }
  t.equal((await get('/file', condition)).status, 304);
  t.equal((await get('/file', { 'if-modified-since': date })).status, 304);
  t.equal(
    (await get('/file', { 'if-none-match': '"old"', 'if-modified-since': date })).status,
    200,
  );
});

t.test("sheets are fetched for the public address, without the visitor's secrets", async (t) => {
  const secure = page.replace('/a.css', 'https://site.test:8443/a.css');
  const { get, origin } = await startSite(t, { '/': answer(secure) });
  const site = { host: 'site.test:8443', 'x-forwarded-proto': 'https' };
  t.match((await get('/', { ...site, cookie: 'a=1', authorization: 'x' })).text, 'p{color:red}');
  const { headers } = origin.requests[1];
  t.has(headers, site);
  t.notOk(headers.cookie ?? headers.authorization);
});

t.test('a policy in any header line reaches the passes', async (t) => {
  const lines = ['img-src *', "style-src 'self'"];
  const { get } = await startSite(t, {
    '/': answer(page, { 'content-security-policy': lines }),
    '/report': answer(page, { 'content-security-policy-report-only': lines }),
  });
  t.equal((await get('/')).text, page);
  t.equal((await get('/report')).text, page);
});

t.test('requests that opt out pass through', async (t) => {
  const bypass = { paths: ['/café/*'], cookies: ['cart_*'] };
  const origin = await startOrigin(t, (req, res) =>
    (req.url === '/a.css' ? sheet : answer(page))(req, res),
  );
  const proxy = await startProxy(t, origin, { bypass, cache: { waitMs: 60_000 } });
  for (const [reason, path, headers, method] of [
    ['method', '/', {}, 'POST'],
    ['opt-out', '/?a&hoistway=off'],
    ['admin', '/blog/wp-admin/edit.php'],
    ['admin', '/wp-login.php?action=rp'],
    ['preview', '/?p=1&preview=true'],
    ['preview', '/?fl_builder'],
    ['logged-in', '/', { cookie: 'a=1; wordpress_logged_in_f00=x' }],
    ['bypass-path', '/caf%C3%A9/menu'],
    ['bypass-cookie', '/', { cookie: 'a=1; cart_7=x' }],
    ['script-request', '/', { 'sec-fetch-dest': 'empty' }],
    ['script-request', '/', { 'x-requested-with': 'XMLHttpRequest' }],
    ['no-transform', '/', { 'cache-control': 'no-transform' }],
    ['bad-host', '/', { host: 'a.test/b' }],
  ]) {
    const res = await request(proxy, path, { method, headers });
    t.has(res, { text: page, headers: { 'x-hoistway': `skipped; reason=${reason}` } }, reason);
  }
  const headers = { cookie: 'a=cart_7', 'x-requested-with': 'com.example.app' };
  const near = await request(proxy, '/wp-admin-tips/?s=preview', { headers });
  t.match(near.headers['x-hoistway'], /^rewritten/, 'near misses do not');
});

t.test("responses that are not rewritten keep the origin's bytes and validators", async (t) => {
  const large = Buffer.from(page + Array.from({ length: 50_000 }, (_, n) => n).join());
  const gzip = { 'content-encoding': 'gzip' };
  const cases = [
    ['not-html', page, { 'content-type': 'text/plain' }],
    ['status', page, { 'content-range': 'bytes 0-9/99' }, 206],
    ['attachment', page, { 'content-disposition': 'attachment' }],
    ['no-transform', page, { 'cache-control': 'public, No-Transform' }],
    ['streamed', page, { 'x-accel-buffering': 'no' }],
    ['already-rewritten', page, { 'x-hoistway': 'rewritten; inline=1' }],
    ['content-encoding', page, { 'content-encoding': 'zstd' }],
    ['content-encoding', zlib.gzipSync(page).subarray(0, -9), gzip],
    ['page-too-large', large, { 'content-length': large.length }],
    ['page-too-large', large],
    ['page-too-large', page.padEnd(1001)],
    ['page-too-large', zlib.gzipSync(page.padEnd(5000)), gzip],
    ['nothing-to-do', zlib.gzipSync(page.replace(/<link.*?>/, '')), gzip],
  ];
  const origin = await startOrigin(t, (req, res) => {
    const [, body, headers, status = 200] = cases[req.url.slice(1)];
    res.writeHead(status, { 'content-type': 'text/html', ...validators, ...headers }).end(body);
  });
  const proxy = await startProxy(t, origin, { limits: { pageBytes: 1000 } });
  for (const [index, [reason, body]] of cases.entries()) {
    const res = await request(proxy, `/${index}`);
    t.has(res.headers, { ...validators, 'x-hoistway': `skipped; reason=${reason}` }, reason);
    t.ok(res.bytes.equals(Buffer.from(body)), reason);
  }
});

t.test("an exception while rewriting sends the origin's bytes", async (t) => {
  const { get, proxy } = await startSite(t);
  t.capture(inline, 'wishes', () => {
    throw new Error('broken pass');
  });
  t.has(await get('/'), { text: page, headers: { 'x-hoistway': 'skipped; reason=error' } });
  await proxy.app.close();
  t.match(proxy.logs, [{ level: 50, err: { message: 'broken pass' } }]);
});
