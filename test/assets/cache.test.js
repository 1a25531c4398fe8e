import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { pino } from 'pino';
import t from 'tap';
import { Agent } from 'undici';
import { schema } from '../../dist/config/schema.js';
import { AssetCache } from '../../dist/assets/cache.js';
import { OriginFetcher } from '../../dist/assets/origin-fetcher.js';
import { startOrigin } from '../support/servers.js';

/** `answer` returns [status, headers, body], or nothing where it handles the response itself. */
async function start(t, answer, settings = {}) {
  const { url: origin, requests: seen } = await startOrigin(t, async (request, response) => {
    const reply = await answer(request, response);
    if (reply)
      response.writeHead(reply[0], { 'content-type': 'text/css', ...reply[1] }).end(reply[2]);
  });
  const agent = new Agent();
  const all = schema.parse({ origin, ...settings, cache: { waitMs: 10_000, ...settings.cache } });
  const cache = new AssetCache(all, pino({ level: 'silent' }));
  const sources = { fetchers: [new OriginFetcher(all, agent)], waitMs: all.cache.waitMs };
  t.teardown(async () => {
    cache.close();
    await agent.destroy();
  });
  const load = async (href, host = 'site.test') => {
    const url = new URL(`https://${host}/`);
    const site = { url, headers: { host, 'x-forwarded-proto': 'https' } };
    const loaded = await cache.loaderFor(site, sources).load('sheet', new URL(href, url), 'utf-8');
    return loaded.text ?? loaded;
  };
  return { load, seen, cache };
}

t.test('one fetch serves every request that waits, and later ones', async (t) => {
  const { load, seen } = await start(t, () => [
    200,
    { 'content-encoding': 'gzip' },
    gzipSync('a { }'),
  ]);
  t.same(await Promise.all([load('/a.css?ver=1'), load('/a.css?ver=1')]), ['a{}', 'a{}']);
  await load('/a.css?ver=1');
  t.equal(seen.length, 1);
  t.has(seen[0].headers, { host: 'site.test', 'x-forwarded-proto': 'https' });
  await load('/a.css?ver=2');
  t.equal(seen[1].url, '/a.css?ver=2');
});

t.test('a slow sheet is not waited for, and fills the cache behind', async (t) => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const { load, seen } = await start(t, () => held, { cache: { waitMs: 1 } });
  t.equal(await load('/a.css'), 'pending');
  release([200, {}, 'a{}']);
  while ((await load('/a.css')) === 'pending') await setTimeout(5);
  t.equal(await load('/a.css'), 'a{}');
  t.equal(seen.length, 1);
});

t.test('a stale sheet is revalidated, follows a change, and outlives an error', async (t) => {
  let reply = [200, { etag: '"1"' }, 'a{}'];
  const { load, seen } = await start(t, () => reply, { cache: { freshMs: 0 } });
  await load('/a.css');
  reply = [304, {}];
  t.equal(await load('/a.css'), 'a{}');
  t.equal(seen[1].headers['if-none-match'], '"1"');
  reply = [200, {}, 'b{}'];
  t.equal(await load('/a.css'), 'b{}');
  reply = [503, {}];
  t.equal(await load('/a.css'), 'b{}');
});

t.test('a deleted sheet is forgotten, and a strict one does not outlive an error', async (t) => {
  let status = 200;
  const { load } = await start(
    t,
    ({ url }) =>
      url === '/gone.css'
        ? [status === 200 ? 200 : 404, {}, 'a{}']
        : [status, { 'cache-control': 'no-cache' }, 'a{}'],
    { cache: { freshMs: 0 } },
  );
  t.same([await load('/gone.css'), await load('/strict.css')], ['a{}', 'a{}']);
  status = 500;
  t.same([await load('/gone.css'), await load('/strict.css')], ['fetch-failed', 'fetch-failed']);
});

t.test('what must not be inlined has a reason, which is remembered', async (t) => {
  const cases = [
    ['fetch-failed', [404, {}]],
    ['not-css', [200, { 'content-type': 'text/html' }, 'a{}']],
    ['private', [200, { 'cache-control': 'max-age=9, Private' }]],
    ['private', [200, { 'cache-control': 'no-store' }]],
    ['private', [200, { vary: 'Accept-Encoding, Cookie' }]],
    ['private', [200, { 'set-cookie': 'a=b' }]],
    ['no-transform', [200, { 'cache-control': 'no-transform' }]],
    ['sheet-too-large', [200, {}, 'a{}'.repeat(400)]],
    ['sheet-too-large', [200, { 'content-encoding': 'gzip' }, gzipSync('a{}'.repeat(400))]],
    ['foreign', [302, { location: 'https://other.test/a.css' }]],
    ['malformed', [200, {}, 'a{b:"']],
    ['fetch-failed', 'cut'],
  ];
  const { load, seen } = await start(
    t,
    ({ url }, response) => {
      const reply = cases[url.slice(1)][1];
      if (reply !== 'cut') return reply;
      response.writeHead(200, { 'content-type': 'text/css', 'content-length': 99 });
      response.write('a{}', () => response.destroy());
    },
    { limits: { sheetBytes: 1000 } },
  );
  for (const [index, [reason]] of cases.entries()) {
    t.same([await load(`/${index}`), await load(`/${index}`)], [reason, reason]);
  }
  t.equal(seen.length, cases.length);
});

t.test('only the origin is asked, and URLs follow the final address', async (t) => {
  const { load, seen } = await start(
    t,
    ({ url }) =>
      url === '/old.css' ? [301, { location: '/new/a.css' }] : [200, {}, 'a{b:url(i)}'],
    { cache: { hosts: ['cdn.test'] } },
  );
  t.equal(await load('https://other.test/a.css'), 'foreign');
  t.equal(await load('http://site.test/a.css'), 'foreign', 'mixed content');
  t.equal(seen.length, 0);
  t.equal(await load('/old.css'), 'a{b:url(/new/i)}');
  t.equal(await load('https://cdn.test/c/a.css'), 'a{b:url(//cdn.test/c/i)}');
  t.equal(seen.at(-1).headers.host, 'site.test');
});

t.test("one visitor's Host never reaches another", async (t) => {
  const { load } = await start(t, ({ headers }) => [200, {}, `a{b:"${headers.host}"}`]);
  t.equal(await load('/a.css', 'odd.test'), 'a{b:"odd.test"}');
  t.equal(await load('/a.css'), 'a{b:"site.test"}');
});

t.test('a version that always changes stops being fetched', async (t) => {
  const { load, seen } = await start(t, () => [200, {}, 'a{}']);
  for (let version = 0; version < 50; version++) await load(`/a.css?ver=${version}`);
  t.equal(await load('/a.css?ver=next'), 'volatile');
  t.equal(seen.length, 20);
});

t.test('only so many sheets are fetched at once', async (t) => {
  let [open, most] = [0, 0];
  const { load } = await start(
    t,
    async () => {
      most = Math.max(most, ++open);
      await setTimeout(5);
      open--;
      return [200, {}, 'a{}'];
    },
    { limits: { sheetFetches: 2 } },
  );
  const all = await Promise.all(Array.from({ length: 300 }, (_, n) => load(`/${n}.css`)));
  t.ok(most <= 2);
  t.equal(
    all.filter((loaded) => loaded === 'pending').length,
    300 - 2 - 256,
    'and only so many wait',
  );
});

t.test('a purge forgets by prefix, and outdates a fetch under way', async (t) => {
  const { load, seen, cache } = await start(t, () => [200, {}, 'a{}']);
  await Promise.all(['/t/a.css', '/p/a.css'].map((path) => load(path)));
  const underWay = load('/t/b.css');
  t.equal(cache.purge('/t/'), 1);
  await underWay;
  t.same(
    [...cache.contents()].map(({ url }) => url),
    ['https://site.test/p/a.css'],
  );
  t.equal(seen.length, 3);
});

t.test('the cache is bounded in bytes', async (t) => {
  const { load, seen } = await start(t, ({ url }) => [200, {}, `${url[1]}{}`.repeat(300)], {
    cache: { maxBytes: 250_000 },
  });
  for (const name of ['a', 'b', 'c', 'c', 'a']) await load(`/${name}.css`);
  t.same(
    seen.map(({ url }) => url),
    ['/a.css', '/b.css', '/c.css', '/a.css'],
  );
});
