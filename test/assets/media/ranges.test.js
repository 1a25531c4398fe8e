import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import t from 'tap';
import { box, film, mp4 } from './files.js';
import { page } from '../../rewrite/passes/rewriting.js';
import { answer, request, startOrigin, startProxy } from '../../support/servers.js';

const MiB = 1024 * 1024;
const type = { 'content-type': 'video/mp4' };
const block = (src) => `<figure class="wp-block-video"><video src="${src}"></video></figure>`;
const moovLast = mp4(640, 360, { rotation: 90, before: [film(3 * MiB)] });

const ranged =
  (bytes, headers = {}) =>
  (req, res) => {
    if (headers.etag && req.headers['if-none-match'] === headers.etag)
      return res.writeHead(304, headers).end();
    const [from, to] = req.headers.range.match(/\d+/g).map(Number);
    const part = bytes.subarray(from, to + 1);
    const range = `bytes ${from}-${from + part.length - 1}/${bytes.length}`;
    answer(part, { ...type, 'content-range': range, ...headers }, 206)(req, res);
  };

async function start(t, listener, { cache, body = block('/v.mp4'), routes } = {}) {
  const origin = await startOrigin(t, {
    '/': answer(page(['', body])),
    '/v.mp4': listener,
    ...routes,
  });
  const proxy = await startProxy(t, origin, { cache: { waitMs: 20_000, ...cache } });
  async function size(headers) {
    const { text } = await request(proxy, '/', { headers });
    return /width="(\d+)" height="(\d+)"/.exec(text)?.slice(1).join('x');
  }
  return { size, logs: proxy.logs, asked: () => origin.requests.filter(({ url }) => url !== '/') };
}

t.test("a head costs one request, without the visitor's cookie, for all views", async (t) => {
  const { size, asked } = await start(t, ranged(Buffer.concat([mp4(640, 360), film(3 * MiB)])));
  t.equal(await size({ cookie: 'cart=1' }), '640x360');
  t.equal(await size(), '640x360');
  t.strictSame(
    asked().map(({ headers }) => [headers.range, headers.cookie]),
    [['bytes=0-131071', undefined]],
  );
});

t.test('a moov box at the end costs one more, at the URL that a redirect gave', async (t) => {
  const routes = { '/moved.mp4': ranged(moovLast) };
  const { size, asked } = await start(t, answer('', { location: '/moved.mp4' }, 301), { routes });
  t.equal(await size(), '360x640');
  t.strictSame(
    asked().map(({ url }) => url),
    ['/v.mp4', '/moved.mp4', '/moved.mp4'],
  );
});

t.test('a file that leads on and on gets four requests', async (t) => {
  const before = Array.from({ length: 6 }, () => [film(2 * MiB), box('free')]).flat();
  const { size, asked } = await start(t, ranged(mp4(640, 360, { before })));
  t.equal(await size(), undefined);
  t.equal(asked().length, 4);
});

t.test('an origin that ignores Range is cut off, and its start is used', async (t) => {
  let closed;
  const { size } = await start(t, (req, res) => {
    closed = once(res, 'close');
    res.writeHead(200, type).write(Buffer.concat([mp4(640, 360), film(3 * MiB)]));
  });
  t.equal(await size(), '640x360');
  await closed;
});

t.test('it is not asked again for a moov box at the end', async (t) => {
  const { size, asked } = await start(t, answer(moovLast, type));
  t.equal(await size(), undefined);
  t.equal(asked().length, 1);
});

t.test('ranges of two versions are not put together', async (t) => {
  let version = 0;
  const { size, logs } = await start(t, (req, res) =>
    ranged(moovLast, { etag: `"${version++}"` })(req, res),
  );
  t.equal(await size(), undefined);
  t.has(
    logs.find(({ cause }) => cause),
    { msg: 'media not loaded', media: '/v.mp4' },
  );
});

for (const [what, listener] of Object.entries({
  'a private file': ranged(moovLast, { 'cache-control': 'private' }),
  'a page': answer('<p>Log in'),
  'a missing file': answer('', {}, 404),
  'a wrong range': answer(mp4(640, 360), { ...type, 'content-range': 'bytes 9-99/100' }, 206),
})) {
  t.test(`${what} gives no size`, async (t) =>
    t.equal(await (await start(t, listener)).size(), undefined),
  );
}

t.test('a video on another host is not asked for', async (t) => {
  const other = await startOrigin(t, ranged(moovLast));
  const { size, asked } = await start(t, ranged(moovLast), { body: block(`${other.url}/v.mp4`) });
  t.equal(await size(), undefined);
  t.strictSame([asked(), other.requests], [[], []]);
});

t.test('a size is revalidated, and a new one ends the reuse of its page', async (t) => {
  let [file, etag] = [mp4(640, 360), '"1"'];
  const { size, asked } = await start(t, (req, res) =>
    ranged(file, { etag, 'cache-control': 'no-cache' })(req, res),
  );
  for (let view = 0; view < 3; view++) t.equal(await size(), '640x360');
  t.equal(asked().at(-1).headers['if-none-match'], etag);
  [file, etag] = [mp4(360, 640), '"2"'];
  t.equal(await size(), '360x640');
});

t.test('a page does not wait for a slow video, and a later one has its size', async (t) => {
  const slow = (req, res) => setTimeout(200).then(() => ranged(moovLast)(req, res));
  const { size, logs } = await start(t, slow, { cache: { waitMs: 10 } });
  t.equal(await size(), undefined);
  while (!(await size())) await setTimeout(50);
  t.ok(logs.some(({ pending }) => pending));
});

t.test('a failed fetch is logged as what it was for', async (t) => {
  const drop = (req) => req.socket.destroy();
  const body = '<link rel="stylesheet" href="/a.css"><script src="/a.js"></script>';
  const { size, logs } = await start(t, drop, { body, routes: { '/a.css': drop, '/a.js': drop } });
  await size();
  t.has(
    logs.find(({ sheet }) => sheet),
    { msg: 'sheet not loaded', sheet: '/a.css' },
  );
  t.has(
    logs.find(({ script }) => script),
    { msg: 'script not loaded', script: '/a.js' },
  );
});
