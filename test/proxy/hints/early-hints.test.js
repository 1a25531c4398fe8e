import { once } from 'node:events';
import t from 'tap';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { answer, open, startOrigin, startProxy } from '../../support/servers.js';

const hint = (name) => `</${name}.css>; rel=preload; as=style`;
const linking = (...names) =>
  page([`<meta charset=utf-8>${names.map((name) => link(`/${name}.css`)).join('')}`]);

const sheet = answer('a{top:0}', { 'content-type': 'text/css' });
const cloudflare = { 'cdn-loop': 'cloudflare; loops=1' };

async function startSite(t, pages, hints = { early: true }) {
  const origin = await startOrigin(t, (request, response) => {
    const [path] = request.url.split('?');
    const listener = pages[path] ?? (typeof pages === 'function' ? pages : answer('', {}, 404));
    (path.endsWith('.css') && !pages[path] ? sheet : listener)(request, response);
  });
  const proxy = await startProxy(t, origin, {
    hints,
    inline: { enabled: false },
    defer: { enabled: false },
    cache: { waitMs: 60_000 },
  });
  return async (path, headers = {}) => {
    const early = [];
    const asked = open(proxy, path, { headers: { 'sec-fetch-mode': 'navigate', ...headers } });
    asked.on('information', (info) => early.push(info.headers.link));
    const [response] = await once(asked.end(), 'response');
    return { early, link: response.resume().headers.link };
  };
}

t.test(
  "a sheet is preloaded by a 103 where that is on, and never by the page's header",
  async (t) => {
    for (const early of [false, true]) {
      const get = await startSite(t, { '/': answer(linking('a')) }, { early });
      t.same(await get('/'), { early: [], link: undefined });
      t.same((await get('/')).early, early ? [hint('a')] : []);
    }
  },
);

t.test("a URL not seen before gets what the site's pages have in common", async (t) => {
  const get = await startSite(t, {
    '/1': answer(linking('all', 'one')),
    '/2': answer(linking('two', 'all')),
  });
  await get('/1');
  await get('/1?again');
  t.same((await get('/3')).early, [], 'one page is no guide');
  await get('/2');
  t.same((await get('/4')).early, [hint('all')]);
  t.same((await get('/5', { host: 'other.test' })).early, []);
  t.same((await get('/1', { 'sec-fetch-mode': 'cors' })).early, []);
});

for (const [name, asked, answered] of [
  ['a cookie', { cookie: 'cart=1' }, {}],
  ['credentials', { authorization: 'Basic YTpi' }, {}],
  ['Set-Cookie', {}, { 'set-cookie': 'cart=1' }],
  ['private', {}, { 'cache-control': 'private' }],
  ['a policy against referrers', {}, { 'referrer-policy': 'no-referrer' }],
]) {
  t.test(`nothing is learnt from a page with ${name}`, async (t) => {
    const get = await startSite(t, answer(linking('mine'), answered));
    for (const path of ['/1', '/2']) await get(path, asked);
    for (const path of ['/1', '/3']) t.same((await get(path)).early, []);
  });
}

t.test("hints leave the headers within nginx's buffer", async (t) => {
  const html = linking(...Array.from({ length: 99 }, (_, n) => `sheet-${n}`));
  const get = await startSite(t, {
    '/': answer(html),
    '/full': answer(html, { 'x-own': 'x'.repeat(2900) }),
  });
  t.ok((await get('/', cloudflare)).link.length <= 2200);
  const { link: few } = await get('/full', cloudflare);
  t.ok(few.startsWith(hint('sheet-0')) && few.length < 300);
});

t.test("Cloudflare gets in the page's header all that a 103 would name", async (t) => {
  const image = '<img srcset="/a.jpg 900w" width="900" height="600"><p>x</p>';
  const get = await startSite(t, {
    '/': answer(page(['<meta charset=utf-8><script src="/lib.js"></script>', image])),
    '/lib.js': answer('window.lib = {}', { 'content-type': 'text/javascript' }),
  });
  await get('/');
  const { early, link } = await get('/');
  t.equal(link, undefined);
  t.match(early, [/lib\.js/]);
  t.equal((await get('/', cloudflare)).link, early[0]);
  const safari = { ...cloudflare, 'user-agent': 'Mozilla/5.0 (iPhone) AppleWebKit/605.1.15' };
  t.equal((await get('/', safari)).link, undefined, 'but not for WebKit');
});

t.test(
  'a sheet that may not be stored is not preloaded, as it would be fetched twice',
  async (t) => {
    const get = await startSite(t, {
      '/': answer(linking('a', 'b')),
      '/a.css': answer('a{}', { 'content-type': 'text/css', 'cache-control': 'no-store' }),
    });
    await get('/');
    t.same((await get('/')).early, [hint('b')]);
  },
);

t.test('behind Cloudflare, no hint names a font service', async (t) => {
  const fonts = link('https://fonts.googleapis.com/css?family=Lora');
  const get = await startSite(t, { '/': answer(page([fonts])) });
  await get('/', cloudflare);
  t.same(await get('/', cloudflare), { early: [], link: undefined });
  await get('/');
  t.match((await get('/')).early, [/fonts\.gstatic\.com/], 'where a 103 otherwise does');
});
