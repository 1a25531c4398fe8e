import t from 'tap';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { answer } from '../../support/servers.js';
import { html, startSite, statusOf, textOf, until } from './site.js';

const [MINUTE, HOUR] = [60_000, 3_600_000];
const css = (text) => answer(text, { 'content-type': 'text/css' });

t.test('an expired page is served while it is refreshed', async (t) => {
  const routes = { '/': html('old') };
  const { get, later, asked } = await startSite(t, routes);
  await get('/');
  routes['/'] = html('published by cron');
  later(10 * MINUTE + 1000);
  const stale = await get('/');
  t.equal(textOf(stale), 'old');
  t.match(stale.headers['cache-status'], /hit; ttl=-\d/);
  await until(async () => textOf(await get('/')) !== 'old');
  t.equal(asked().length, 2);
});

t.test('a view a minute reaches the origin, so that its cron runs', async (t) => {
  const { get, later, asked } = await startSite(t, {
    '/': html('a', { 'cache-control': 'max-age=9000' }),
  });
  await get('/');
  later(MINUTE);
  t.equal(statusOf(await get('/')), 'hit');
  await until(() => asked().length === 2);
  for (let view = 0; view < 5; view++) await get('/');
  t.equal(asked().length, 2);
});

for (const [headers, servedAt, goneAt] of [
  [{}, 9.9 * HOUR, 10 * HOUR],
  [{ 'cache-control': 'max-age=31536000' }, 9.9 * HOUR, 10 * HOUR],
  [{ 'cache-control': 'max-age=31536000', age: 9 * 3600 }, 0.9 * HOUR, HOUR],
  [{ 'cache-control': 'max-age=120, must-revalidate' }, MINUTE, 2 * MINUTE],
  [{ 'cache-control': 'max-age=9000, S-MAXAGE=120' }, MINUTE, 2 * MINUTE],
  [{ 'cache-control': 'max-age=60, stale-if-error=120' }, 2 * MINUTE, 3 * MINUTE],
]) {
  t.test(`under ${JSON.stringify(headers)}, an outage is bridged for ${goneAt} ms`, async (t) => {
    const routes = { '/': html('kept', headers) };
    const { get, later, asked } = await startSite(t, routes);
    await get('/');
    routes['/'] = html('down', {}, 503);
    later(servedAt);
    t.equal(textOf(await get('/')), 'kept');
    await until(() => asked().length === 2);
    t.equal(textOf(await get('/')), 'kept');
    later(goneAt - servedAt);
    t.equal((await get('/')).status, 503);
  });
}

t.test('a page that is gone at its refresh is no longer served', async (t) => {
  const routes = { '/': html('here') };
  const { get, later } = await startSite(t, routes);
  await get('/');
  routes['/'] = html('gone', {}, 404);
  later(HOUR);
  await until(async () => (await get('/')).status === 404);
  t.equal(textOf(await get('/')), 'gone');
});

t.test('an edited sheet shows as soon as in a page that is not stored', async (t) => {
  const routes = { '/': answer(page([link('/a.css')])), '/a.css': css('p{top:1px}') };
  const { get, later, admin } = await startSite(t, routes);
  t.match((await get('/')).text, 'top:1px');
  routes['/a.css'] = css('p{top:2px}');
  later(2 * MINUTE + 1000);
  t.match((await get('/')).text, 'top:2px');
  routes['/a.css'] = css('p{top:3px}');
  await admin('/purge?prefix=/a.css', 'POST');
  t.match((await get('/')).text, 'top:3px');
});

t.test('where a sheet is made anew under another name, so is the page', async (t) => {
  const routes = { '/': answer(page([link('/a.css?ver=1')])), '/a.css': css('p{top:1px}') };
  const { get, later } = await startSite(t, routes);
  await get('/');
  delete routes['/a.css'];
  Object.assign(routes, { '/': answer(page([link('/b.css?ver=2')])), '/b.css': css('p{top:2px}') });
  later(2 * MINUTE + 1000);
  t.match((await get('/')).text, 'top:2px');
});

t.test('while the origin is down, a stored page keeps the CSS that it has', async (t) => {
  const routes = { '/': answer(page([link('/a.css')])), '/a.css': css('p{top:1px}') };
  const { get, later } = await startSite(t, routes);
  await get('/');
  routes['/'] = routes['/a.css'] = html('down', {}, 502);
  for (let view = 0; view < 3; view++) {
    later(HOUR);
    t.match((await get('/')).text, 'top:1px');
  }
});

t.test('a crawl stays within the limit, and pushes out no page that is asked for', async (t) => {
  const maxBytes = 200_000;
  const { get, running } = await startSite(t, html('any'), { maxBytes });
  for (const path of ['/wanted', '/wanted']) await get(path);
  for (let n = 0; n < 200; n++) await get(`/crawled/${n}`);
  t.ok(running('pageCache').store.size.bytes <= maxBytes);
  t.equal(statusOf(await get('/wanted')), 'hit');
  t.equal(statusOf(await get('/crawled/0')), 'fwd=miss; stored');
});

t.test('a sheet that is made anew under a new ?ver= shows in a stored page', async (t) => {
  const routes = { '/': answer(page([link('/a.css?ver=1')])), '/a.css': css('p{top:1px}') };
  const { get, later, asked } = await startSite(t, routes);
  await get('/');
  Object.assign(routes, { '/': answer(page([link('/a.css?ver=2')])), '/a.css': css('p{top:2px}') });
  later(2 * MINUTE + 1000);
  t.match((await get('/')).text, 'top:2px');
  t.equal(asked('/a.css').at(-1).url, '/a.css?ver=2');
});

for (const [name, failure, status] of [
  ['answers 503', html('down', {}, 503), 503],
  ['hangs up', (asked) => asked.socket.destroy(), 502],
]) {
  t.test(`a held-back view gets the stored page while the origin ${name}`, async (t) => {
    const routes = { '/': html('kept') };
    const { get, activity } = await startSite(
      t,
      routes,
      {},
      { field: { enabled: true, holdback: 0 } },
    );
    await get('/');
    activity.sites.get('default').site.settings.field.holdback = 1;
    t.match(statusOf(await get('/')), 'held-back');
    routes['/'] = routes['/other'] = failure;
    t.match(await get('/'), { status: 200, text: /data-side="hoistway".*kept/s });
    t.equal((await get('/other')).status, status);
  });
}

t.test("a held-back view gets a firewall's refusal, and not the stored page", async (t) => {
  const routes = { '/': html('kept') };
  const field = { enabled: true, holdback: 0 };
  const { get, activity } = await startSite(t, routes, {}, { field });
  await get('/');
  activity.sites.get('default').site.settings.field.holdback = 1;
  routes['/'] = html('refused', {}, 999);
  t.match(await get('/'), { status: 999, text: /refused/ });
});
