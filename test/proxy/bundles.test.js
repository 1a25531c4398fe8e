import t from 'tap';
import { bundlePath } from '../../dist/assets/bundle-url.js';
import { link, page } from '../rewrite/passes/fixture.js';
import { answer, request, startOrigin, startProxy } from '../support/servers.js';

const linksOnly = {
  inline: { enabled: false },
  defer: { enabled: false },
  bundle: { enabled: true },
  cache: { waitMs: 10_000 },
};
const headers = { host: 'site.test' };
const css = (text, more) => answer(text, { 'content-type': 'text/css', ...more });
const linking = (...names) =>
  answer(
    page([
      `<meta charset="utf-8">${names.map((name) => (name.startsWith('<') ? name : link(`/t/${name}.css?ver=1`))).join('')}`,
    ]),
  );
const site = () => ({
  '/': linking('a', 'b'),
  '/t/a.css': css('a { top: url(i.png)'),
  '/t/b.css': css('b { content: "é" }'),
  '/t/c.css': css('c{}'),
  '/t/d.css': css('d{}'),
});
const get = (proxy, path, more) => request(proxy, path, { headers: { ...headers, ...more } });
const hrefs = async (proxy, path = '/') =>
  [...(await get(proxy, path)).text.matchAll(/href="([^"]*)"/g)].map((match) => match[1]);

t.test('neighbours become one immutable file, which another replica serves', async (t) => {
  const origin = await startOrigin(t, site());
  const [path, ...others] = await hrefs(await startProxy(t, origin, linksOnly));
  t.same(others, []);
  const replica = await startProxy(t, origin, { cache: { waitMs: 0 } });
  const bundle = await get(replica, path);
  t.equal(bundle.text, 'a{top:url(/t/i.png)}b{content:"é"}');
  t.has(bundle.headers, {
    'cache-control': 'public, max-age=31536000, immutable',
    'content-type': 'text/css; charset=utf-8',
  });
  t.equal((await get(replica, path, { 'if-none-match': bundle.headers.etag })).status, 304);
});

t.test('a URL in the first format, as cached pages hold it, is served', async (t) => {
  const proxy = await startProxy(t, await startOrigin(t, site()));
  const bundle = await get(
    proxy,
    '/_hoistway/v1/5d1c0e7a92b43f68-55b2c26c/dXRmLTgKL3QvYS5jc3M_dmVyPTEKL3QvYi5jc3M_dmVyPTE.css',
  );
  t.equal(bundle.text, 'a{top:url(/t/i.png)}b{content:"é"}');
});

t.test('changed sources give the current CSS, not as immutable', async (t) => {
  const script = site();
  const origin = await startOrigin(t, script);
  const [path] = await hrefs(await startProxy(t, origin, linksOnly));
  script['/t/b.css'] = css('i{}');
  const changed = await get(await startProxy(t, origin), path);
  t.same([changed.text, changed.headers['cache-control']], ['a{top:url(/t/i.png)}i{}', 'no-cache']);
  script['/t/b.css'] = css('i{}', { 'cache-control': 'private' });
  const apart = await get(await startProxy(t, origin), path);
  t.equal(apart.text, '@import "/t/a.css?ver=1";@import "/t/b.css?ver=1";');
});

t.test("a made-up URL gets a 404, and reaches nothing but the origin's CSS", async (t) => {
  const origin = await startOrigin(t, site());
  const proxy = await startProxy(t, origin, { limits: { sheetBytes: 25 } });
  const made = (...references) => bundlePath({ content: '0'.repeat(16), references });
  for (const path of [
    '/_hoistway/',
    '/_hoistway/v1/a.css',
    made('/t/a.css', '/t/b.css').replace('/00', '/11'),
    made('/wp-cron.php', '/t/a.css'),
    made('/index.php/a.css', '/t/a.css'),
    made('//other.test/a.css', '//other.test/b.css'),
    made('/x/../a.css', '/t/a.css'),
    made(...Array(17).fill('/t/a.css')),
  ]) {
    t.equal((await get(proxy, path)).status, 404, path);
  }
  t.same(origin.requests, []);
  t.equal((await get(proxy, made('/x.css', '/y.css'))).status, 404, 'sheets that are not there');
  t.equal((await get(proxy, made('/t/a.css', '/t/a.css'))).status, 404, 'too many bytes');
});

t.test('nothing is joined across another sheet, a script, other media or an import', async (t) => {
  const script = { ...site(), '/t/import.css': css('@import "//other.test/x.css";') };
  const between = [
    link('//other.test/x.css'),
    '<style>p{top:0}</style>',
    '<script src="/s.js"></script>',
    link('/t/c.css', ' media="print"'),
    'import',
  ];
  between.forEach((markup, index) => (script[`/${index}`] = linking('a', markup, 'b')));
  const proxy = await startProxy(t, await startOrigin(t, script), linksOnly);
  for (const index of between.keys()) t.notMatch((await get(proxy, `/${index}`)).text, '_hoistway');
});
