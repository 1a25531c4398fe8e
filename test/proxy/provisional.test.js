import { setTimeout } from 'node:timers/promises';
import t from 'tap';
import { bundlePath } from '../../dist/assets/bundle-url.js';
import { run } from '../check/sites.js';
import { answer, request, startOrigin, startProxy } from '../support/servers.js';

const link = (name) => `<link rel="stylesheet" href="/${name}.css">`;
const page = (head) =>
  answer(
    `<!doctype html><html><head><meta charset="utf-8">${head}</head><body><p>x</p></body></html>`,
  );
const css = (text, headers) => answer(text, { 'content-type': 'text/css', ...headers });
const patient = { cache: { waitMs: 10_000 }, bundle: { enabled: true } };
const standIn =
  /provisional>@media \(scripting\)\{p\{top:1px\}\}<\/style><link [^>]*"\/a.css"[^>]*"defer"/;
const text = async (proxy, path = '/') => (await request(proxy, path)).text;

for (const headers of [{ vary: 'User-Agent' }, { vary: 'Cookie', 'cache-control': 'public' }]) {
  t.test(`a sheet that varies by ${headers.vary} is only ever a stand-in`, async (t) => {
    const origin = await startOrigin(t, {
      '/': page(link('a') + link('b')),
      '/importing': page('<style>@import "/a.css";</style>'),
      '/redirected': page(link('moved')),
      '/moved.css': answer('', { ...headers, location: '/b.css' }, 302),
      '/a.css': css('p{top:1px}', headers),
      '/b.css': css('p{left:0}'),
    });
    const proxy = await startProxy(t, origin, patient);
    t.match(await text(proxy), standIn);
    t.notMatch(await text(proxy), '_hoistway');
    t.notMatch(await text(proxy, '/importing'), 'top:1px');
    t.match(await text(proxy, '/redirected'), 'provisional>');
    const path = bundlePath({ content: '0'.repeat(16), references: ['/a.css', '/b.css'] });
    t.equal(await text(proxy, path), '@import "/a.css";@import "/b.css";');
    const off = { ...patient, defer: { enabled: false }, thrift: { enabled: false } };
    t.notMatch(await text(await startProxy(t, origin, off)), /top:1px|_hoistway/);
  });
}

t.test('explain names the header that made a file private', async (t) => {
  const cases = {
    'Cache-Control: private': { 'cache-control': 'max-age=9, private' },
    'Cache-Control: no-store': { 'cache-control': 'no-store' },
    'Set-Cookie': { 'set-cookie': 'a=sesame' },
    'Vary: Cookie': { vary: 'Accept-Encoding, Cookie' },
    'Vary: *': { vary: '*', 'cache-control': 'public' },
  };
  const sheets = Object.values(cases).map((headers, at) => [`/${at}.css`, css('p{}', headers)]);
  const script = { 'content-type': 'text/javascript', 'cache-control': 'public', vary: 'Cookie' };
  const origin = await startOrigin(t, {
    '/': page(`${sheets.map((_, at) => link(at)).join('')}<script src="/a.js"></script>`),
    '/a.js': answer('var a', script),
    ...Object.fromEntries(sheets),
  });
  const { stdout } = await run(t, ['explain', origin.url]);
  const named = [...stdout.matchAll(/The origin sent (.*)\. \(private\)/g)].map(([, name]) => name);
  t.same(named, [...Object.keys(cases), 'Vary: Cookie']);
  t.notMatch(stdout, 'sesame');
});

t.test('no page waits twice for a slow no-cache sheet, whose last copy stands in', async (t) => {
  const waitMs = 1000;
  const held = [];
  let isSlow = true;
  const sheet = css('p{top:1px}', { 'cache-control': 'no-cache' });
  const origin = await startOrigin(t, {
    '/': page(link('a')),
    '/a.css': (...pair) => (isSlow ? held.push(pair) : sheet(...pair)),
  });
  const proxy = await startProxy(t, origin, { cache: { waitMs } });
  t.notMatch(await text(proxy), 'top:1px');
  sheet(...held.pop());
  let slowestMs = 0;
  async function timedView() {
    const started = performance.now();
    const html = await text(proxy);
    slowestMs = Math.max(slowestMs, performance.now() - started);
    return html;
  }
  while (!(await timedView()).includes('top:1px')) await setTimeout(20);
  for (let view = 0; view < 3; view++) t.match(await timedView(), standIn);
  t.ok(slowestMs < waitMs);

  while (held.length === 0) await setTimeout(20);
  isSlow = false;
  sheet(...held.pop());
  while (!(await text(proxy)).includes('"inline">p{top:1px}')) await setTimeout(20);
  t.pass('it is inlined once the origin confirms it in time');
});
