import { once } from 'node:events';
import t from 'tap';
import { link, page } from '../../passes/rewriting.js';
import { answer, open, startOrigin, startProxy } from '../../support/servers.js';

const hint = (name) => `</${name}.css>; rel=preload; as=style`;
const linking = (...names) =>
  page([`<meta charset=utf-8>${names.map((name) => link(`/${name}.css`)).join('')}`]);

async function startSite(t, pages, hints = { early: true }) {
  const proxy = await startProxy(t, await startOrigin(t, pages), {
    hints,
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

t.test('hints go in a Link header, and as 103 Early Hints where that is on', async (t) => {
  for (const early of [false, true]) {
    const get = await startSite(t, { '/': answer(linking('a')) }, { early });
    t.same(await get('/'), { early: [], link: hint('a') });
    t.same((await get('/')).early, early ? [hint('a')] : []);
  }
});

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
  t.ok((await get('/')).link.length <= 2200);
  const { link: few } = await get('/full');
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
  t.equal((await get('/', { 'cdn-loop': 'cloudflare; loops=1' })).link, early[0]);
});
