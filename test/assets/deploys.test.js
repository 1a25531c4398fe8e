import { setTimeout } from 'node:timers/promises';
import t from 'tap';
import { pool } from '../../dist/threads/pool.js';
import { link, page } from '../rewrite/passes/rewriting.js';
import { answer, request, startOrigin, startProxy } from '../support/servers.js';

const P = '<p>Some text that is painted first.</p>';
const html = (head, body = P) =>
  answer(page([`<meta charset=utf-8>${head}`, body]), { 'cache-control': 'max-age=600' });
const css = (text, headers) => answer(text, { 'content-type': 'text/css', ...headers });
const js = (text) => answer(text, { 'content-type': 'text/javascript' });
const script = (name) => `<script src="/${name}.js?ver=1"></script>`;
const isInlined = ({ text }) => text.includes('data-hoistway="inline"');

/** `files` may be changed while it runs. `later` moves the cache's clock on. */
async function start(t, files, settings = {}) {
  const origin = await startOrigin(t, files);
  const cache = { waitMs: 60_000, ...settings.cache };
  const proxy = await startProxy(t, origin, { ...settings, cache });
  const { now } = Date;
  let skew = 0;
  Date.now = () => now() + skew;
  t.teardown(() => (Date.now = now));
  const get = (path = '/', host = 'site.test') => request(proxy, path, { headers: { host } });
  async function until(isDone) {
    while (!isDone(await get())) await setTimeout(10);
  }
  return { origin, proxy, get, until, later: (ms) => (skew += ms) };
}

t.test('a call to a function that the cached script lacks still follows that script', async (t) => {
  const files = { '/': html(script('theme')), '/theme.js': js('window.theme = {}') };
  const { get } = await start(t, files);
  await get();
  files['/theme.js'] = js('window.theme = {}; function greet() {}');
  for (const call of ['<script>greet()</script>', '<img src="/a.png" onerror="greet()">']) {
    files['/'] = html(script('theme'), P + call + P);
    t.match((await get()).text, /<body>.*theme\.js.*greet\(\)/);
  }
});

t.test('a script that has changed under its URL is never inlined in its old form', async (t) => {
  const root = 'document.documentElement.className = localStorage.theme;';
  const files = { '/': html(script('theme')), '/theme.js': js(root) };
  const { get } = await start(t, files);
  t.ok(isInlined(await get()));
  files['/theme.js'] = js(`${root} function greet() {}`);
  files['/'] = html(script('theme'), `${P}<script>greet()</script>`);
  const next = await get();
  t.notOk(isInlined(next));
  t.equal(next.headers['cache-control'], 'max-age=10');
  t.match((await get()).text, 'function greet');
});

t.test('after a quiet hour, a copy that is not confirmed in time is not relied on', async (t) => {
  const files = {
    '/': html(link('/a.css')),
    '/scripted': html(script('a')),
    '/a.css': css('p{top:1px}'),
    '/a.js': js('window.a = {}'),
  };
  const { get, until, later } = await start(t, files, { cache: { waitMs: 20 } });
  await until(isInlined);
  while (!/move=/.test((await get('/scripted')).headers['x-hoistway'])) await setTimeout(10);
  later(3_600_000);
  files['/a.css'] = files['/a.js'] = () => undefined;
  const [styled, scripted] = [await get(), await get('/scripted')];
  t.notOk(isInlined(styled));
  t.match(styled.text, 'data-hoistway-provisional');
  t.notMatch(scripted.headers['x-hoistway'], 'move=');
  for (const { headers } of [styled, scripted]) t.equal(headers['cache-control'], 'max-age=10');
});

t.test('a page on a copy that is being confirmed, or cannot be, has a short life', async (t) => {
  const files = { '/': html(link('/a.css')), '/a.css': css('p{top:1px}') };
  const { get, until, later } = await start(t, files);
  t.equal((await get()).headers['cache-control'], 'max-age=600');
  files['/a.css'] = answer('', {}, 503);
  later(61_000);
  for (const view of [await get(), await get(), await get()]) {
    t.ok(isInlined(view));
    t.equal(view.headers['cache-control'], 'max-age=10');
  }
  later(61_000);
  await until((view) => !isInlined(view));
  t.pass('and the copy does not outlive a long failure');
});

for (const [name, caught] of Object.entries({
  empty: () => css(''),
  'half written': () => {
    const now = new Date().toUTCString();
    return css('b{top:0}', { date: now, 'last-modified': now });
  },
})) {
  t.test(`a sheet that is caught ${name} stays a link`, async (t) => {
    const files = { '/': html(link('/a.css')), '/a.css': caught() };
    const { get, later } = await start(t, files);
    const first = await get();
    t.match(first.text, link('/a.css'));
    t.equal(first.headers['cache-control'], 'max-age=10');
    files['/a.css'] = css('b{top:0}p{top:1px}');
    later(2000);
    t.match((await get()).text, 'p{top:1px}');
  });

  t.test(`a sheet that is ${name} twice running is what it seems`, async (t) => {
    const { get, later } = await start(t, { '/': html(link('/a.css')), '/a.css': caught() });
    await get();
    later(2000);
    t.ok(isInlined(await get()));
  });
}

t.test('a sheet that keeps growing is never inlined, nor pending for ever', async (t) => {
  let rules = '';
  const growing = (...exchange) => {
    const now = new Date().toUTCString();
    css((rules += 'b{top:0}'), { date: now, 'last-modified': now })(...exchange);
  };
  const { get, later } = await start(t, { '/': html(link('/a.css')), '/a.css': growing });
  for (const isPending of [true, true, true, false]) {
    const view = await get();
    t.notOk(isInlined(view));
    t.equal(view.headers['x-hoistway'].includes('pending'), isPending);
    later(2000);
  }
});

t.test('a script that the origin fails to confirm is not inlined', async (t) => {
  const root = 'document.documentElement.className = localStorage.theme;';
  const files = { '/': html(script('theme')), '/theme.js': js(root) };
  const { get, later } = await start(t, files);
  t.ok(isInlined(await get()));
  files['/theme.js'] = answer('', {}, 503);
  later(1500);
  const view = await get();
  t.notOk(isInlined(view));
  t.equal(view.headers['cache-control'], 'max-age=10');
});

t.test('hosts with the same files share them, and each keeps its own URLs', async (t) => {
  const rules = Array.from({ length: 1000 }, (_, n) => `.a${n}{top:0}`).join('');
  const sheet = css(`p{background:url(i.png),url(//host-0.test/j.png)}${rules}`);
  const files = {
    '/': html(link('/a/s.css') + script('a')),
    '/b': html(link('/b/s.css')),
    '/a/s.css': sheet,
    '/b/s.css': sheet,
    '/a.js': js(`window.a = "${'x'.repeat(100_000)}"`),
  };
  // There is room for three readings of the sheet, and two of the script.
  const { get, origin } = await start(t, files, { cache: { maxBytes: 2_000_000 } });
  const hosts = Array.from({ length: 30 }, (_, n) => `host-${n}.test`);
  for (const host of hosts) await get('/', host);
  origin.requests.length = 0;
  for (const host of hosts)
    t.match((await get('/', host)).headers['x-hoistway'], /move=1.*defer=1$/);
  t.equal(origin.requests.length, hosts.length, 'a warm view fetches no file');
  t.match((await get('/', hosts[0])).text, 'url(/a/i.png),url(/j.png)');
  t.match((await get('/', hosts[1])).text, 'url(/a/i.png),url(//host-0.test/j.png)');
  t.match((await get('/b', hosts[1])).text, 'url(/b/i.png)');
});

t.test("where a site's files do not fit, it backs off and names the setting", async (t) => {
  const names = ['a', 'b', 'c', 'd'];
  const sheets = names.map((name) => [`/${name}.css`, css(`${name}{}`.repeat(300))]);
  const files = {
    '/': html(names.map((name) => link(`/${name}.css`)).join('')),
    ...Object.fromEntries(sheets),
  };
  const { get, origin, proxy } = await start(t, files, { cache: { maxBytes: 250_000 } });
  for (let view = 0; view < 10; view++) await get();
  origin.requests.length = 0;
  await get();
  t.equal(origin.requests.length, 1);
  t.equal(proxy.logs.filter(({ msg }) => msg.includes('cache.maxBytes')).length, 1);
});

t.test('a flood of versions does not keep out the one that pages keep naming', async (t) => {
  const { get, origin } = await start(t, (asked, response) => {
    const listener = asked.url.includes('.css')
      ? css('p{top:0}')
      : html(link(`/a.css${asked.url.slice(1)}`));
    listener(asked, response);
  });
  for (let version = 0; version < 100; version++) await get(`/?ver=${version}`);
  await get('/?ver=stable');
  t.ok(isInlined(await get('/?ver=stable')));
  t.equal(origin.requests.filter(({ url }) => url.includes('.css')).length, 21);
});

t.test("a worker's failure is not remembered", async (t) => {
  const files = { '/': html(script('a')), '/a.js': js('window.afterFailure = {}') };
  const { get } = await start(t, files);
  pool.run = () => Promise.reject(new Error('No thread could start.'));
  const failed = await get().finally(() => delete pool.run);
  t.match(failed.headers['x-hoistway'], 'pending');
  t.match((await get()).headers['x-hoistway'], 'move=1');
});

t.test('a page waits for a worker no longer than for a file, and others not at all', async (t) => {
  const long = `<script>var data = [${'"item",'.repeat(20_000)}]</script>`;
  const data = Array.from({ length: 8 }, (_, n) => [`/${n}.js`, js(`${n};${' '.repeat(200_000)}`)]);
  const files = {
    '/long': html('', P + long),
    '/data': html(data.map((_, n) => script(n)).join('')),
    '/': html(link('/a.css')),
    '/a.css': css('p{top:0}'),
    ...Object.fromEntries(data),
  };
  const { get, until } = await start(t, files, { cache: { waitMs: 20 } });
  let release;
  const held = new Promise((resolve) => (release = resolve));
  pool.run = () => held.then(() => ['opaque']);
  t.teardown(() => release(delete pool.run));
  for (const path of ['/long', '/data'])
    t.match((await get(path)).headers['x-hoistway'], 'pending');
  await until(isInlined);
  t.pass('another page has its sheet while the worker is held');
});
