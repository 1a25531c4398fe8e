import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import t from 'tap';
import { answer, request, startOrigin } from '../support/servers.js';
import { startWatched } from './stack.js';

const TOKEN = 'correct:horse-battery';
const basic = (pair) => `Basic ${Buffer.from(pair).toString('base64')}`;
const css = answer('p { color: red }', { 'content-type': 'text/css' });
const links = ['/a/one.css?ver=1', '/café/two.css', '//cdn.invalid/three.css'].map(
  (href) => `<link rel=stylesheet href="${href}">`,
);
const origin = await startOrigin(t, {
  '/': answer(
    `<!doctype html><html><head><meta charset=utf-8>${links.join('')}</head><body><p>Hi</body></html>`,
  ),
  '/a/one.css': css,
  '/caf%C3%A9/two.css': css,
});
const GUARDED = [
  ['GET', '/'],
  ['GET', '/metrics'],
  ['POST', '/purge'],
];

/** The statuses of the guarded routes, without repeats. */
async function statuses(admin, headers, remoteAddress = '127.0.0.1') {
  const asked = GUARDED.map(([method, url]) =>
    admin.app.inject({ method, url, headers, remoteAddress }),
  );
  return [...new Set((await Promise.all(asked)).map(({ statusCode }) => statusCode))];
}

t.test('the probes are open to all', async (t) => {
  const { admin } = await startWatched(t, origin);
  for (const url of ['/healthz', '/readyz']) {
    const probe = await admin.app.inject({ url, remoteAddress: '192.0.2.1' });
    t.match(probe, { statusCode: 200, headers: { 'cache-control': 'no-store' } });
    t.same(probe.json(), { status: 'ok' });
    t.equal((await request(admin, url, { method: 'HEAD' })).status, 200);
  }
  t.equal((await request(admin, '/unknown')).status, 404);
});

t.test('without a token, the rest is open to direct local requests alone', async (t) => {
  const { admin, proxy } = await startWatched(t, origin);
  for (const peer of ['127.0.0.1', '::1', '::ffff:127.0.0.1'])
    t.same(await statuses(admin, {}, peer), [200]);
  t.same(await statuses(admin, { host: '[::1]:9090' }), [200]);
  t.same(await statuses(admin, { authorization: 'Bearer ' }, '10.0.0.1'), [403]);
  for (const headers of [
    { host: 'rebound.example:9090' },
    { host: '127.0.0.1.example' },
    { 'x-forwarded-for': '127.0.0.1' },
    { forwarded: 'for=192.0.2.1' },
    { via: '1.1 relay' },
  ]) {
    t.same(await statuses(admin, headers), [403], JSON.stringify(headers));
  }
  const relay = connect(new URL(admin.url).port, '127.0.0.1');
  relay.write('GET /metrics HTTP/1.0\r\nHost: 127.0.0.1\r\n\r\n');
  t.match(await text(relay), /^HTTP\/1.1 403/);
  t.equal((await request(proxy, '/metrics')).status, 404);
  t.equal((await request(proxy, '/purge', { method: 'POST' })).status, 404);
});

t.test('the token opens it to others, but not to a web page’s POST', async (t) => {
  const { admin } = await startWatched(t, origin, { admin: { token: TOKEN } });
  const remote = (authorization) => statuses(admin, { authorization }, '192.0.2.1');
  for (const right of [`Bearer ${TOKEN}`, `bearer ${TOKEN}`, basic(`any:${TOKEN}`)]) {
    t.same(await remote(right), [200]);
  }
  for (const wrong of ['', TOKEN, `Bearer ${TOKEN}x`, 'Basic !', basic(`${TOKEN}:`)]) {
    t.same(await remote(wrong), [401]);
  }
  const challenge = await request(admin, '/', { headers: { host: 'admin.example' } });
  t.match(challenge.headers['www-authenticate'], /^Basic /);
  for (const sign of [{ origin: 'null' }, { 'sec-fetch-site': 'cross-site' }]) {
    const headers = { ...sign, authorization: basic(`:${TOKEN}`) };
    t.equal((await request(admin, '/purge', { method: 'POST', headers })).status, 403);
  }
});

t.test('purges a prefix or everything, and nothing when in doubt', async (t) => {
  const { admin, proxy, activity } = await startWatched(t, origin);
  const purge = (query, options) =>
    request(admin, `/purge${query}`, { method: 'POST', ...options });
  await request(proxy, '/');
  const prefixes = ['', 'a/', '/a/*', '//a', '/a/..', '/%09', 'https://', '/a&prefix=/b', '/&x=1'];
  for (const query of ['?', '?prefx=/a', '?/a', ...prefixes.map((text) => `?prefix=${text}`)]) {
    t.equal((await purge(query)).status, 400, query);
  }
  t.equal((await purge('', { body: 'prefix=/a' })).status, 400);
  t.equal((await purge('', { method: 'GET' })).status, 405);
  t.equal(activity.cache.size.entries, 2);

  t.equal((await purge('?prefix=/caf%C3%A9/')).text, '{"purged":1}');
  t.equal((await purge(`?prefix=${proxy.url}/a/`)).text, '{"purged":1}');
  await request(proxy, '/');
  t.equal(
    (await purge('', { headers: { 'content-type': 'application/json' } })).text,
    '{"purged":2}',
  );
});

t.test('metrics count what happened, under documented names and bounded labels', async (t) => {
  const { admin, proxy } = await startWatched(t, origin);
  const scrape = async () =>
    (await request(admin, '/metrics')).text
      .split('\n')
      .filter((line) => line.startsWith('hoistway_'));
  const series = (lines) => lines.map((line) => line.split(' ')[0]);
  const before = await scrape();
  for (const path of ['/', '/', '/a/one.css', '/?hoistway=off']) await request(proxy, path);
  await scrape();
  const after = await scrape();
  t.same(series(after), series(before));
  for (const line of [
    'requests_total{outcome="rewritten"} 2',
    'responses_total{class="2xx"} 4',
    'skips_total{reason="opt-out"} 1',
    'sheet_skips_total{reason="foreign"} 2',
    'pass_changes_total{pass="inline"} 4',
    'page_rewrite_duration_seconds_count 2',
    'sheet_cache_lookups_total{result="miss"} 2',
    'sheet_cache_entries 2',
    'rewrite_errors_total 0',
    'ready 1',
  ]) {
    t.ok(after.includes(`hoistway_${line}`), line);
  }
  const docs = readFileSync(new URL('../../docs/metrics.md', import.meta.url), 'utf8');
  const names = series(after).map((name) => name.replace(/(_bucket|_sum|_count)?(\{.*)?$/, ''));
  t.same(
    names.filter((name) => !docs.includes(`\`${name}\``)),
    [],
  );
});

t.test('recent pages are bounded in number and size, and leave files out', async (t) => {
  const { activity } = await startWatched(t, origin);
  const sheets = Array(1000).fill({ kind: 'style', id: 'x'.repeat(9999), passes: [] });
  const page = {
    site: 'http://a',
    scripts: [],
    originMs: 1,
    rewriteMs: 1,
    originBytes: 1,
    sentBytes: 1,
    changes: {},
    sheets,
  };
  for (let n = 0; n < 100; n++) activity.record({ path: `/${n}`, outcome: 'rewritten', page });
  for (const path of ['/shop/', '/shop/', '/logo.png'])
    activity.record({ path, outcome: 'skipped', reason: 'logged-in' });
  const list = activity.sites.get('default').recent.list();
  t.equal(list.length, 30);
  t.match(list, [{ request: { path: '/shop/' } }, { request: { path: '/99' }, omitted: 850 }]);
  t.ok(JSON.stringify(list).length < 2e6);
});
