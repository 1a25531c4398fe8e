/** Two replicas and a real Redis, with a relay in between that can fail. */
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join as joinPath } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createServer as createTlsServer } from 'node:tls';
import { Valkey } from 'iovalkey';
import t from 'tap';
import { mix } from '../../../features/page-cache/mixing.js';
import {
  cacheOf,
  html,
  json,
  LOGIN,
  settled,
  startReplica,
  statusOf,
  textOf,
  until,
} from '../../../features/page-cache/site.js';
import { answer, startOrigin, startProxy } from '../../../support/servers.js';
import { startRedis } from '../../support/redis.js';
import { freePort, startDaemon } from '../../wordpress/daemon.js';

const redis = await startRedis();
const { port } = redis;
const client = new Valkey(port, '127.0.0.1');
t.teardown(() => redis.stop(client.disconnect()));
t.beforeEach(() => client.flushall());

/** Its `state` is `up`, `down` or `silent`. The server behind it keeps its data. */
async function startRelay(t) {
  const sockets = new Set();
  let state = 'up';
  const server = createServer((near) => {
    if (state === 'down') return near.destroy();
    const far = connect(port, '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (bytes) => state === 'up' && to.write(bytes));
      from.on('error', () => undefined).on('close', () => to.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  function set(next) {
    state = next;
    if (next !== 'silent') for (const socket of sockets) socket.destroy();
  }
  t.teardown(() => server.close(set('down')));
  return { url: `redis://127.0.0.1:${server.address().port}`, set };
}

async function start(t) {
  const routes = { '/': html('old'), '/wp-json/wp/v2/posts/1': json({}) };
  const origin = await startOrigin(t, routes);
  const relay = await startRelay(t);
  const join = () => startReplica(t, origin, { store: relay.url });
  const [a, b] = [await join(), await join()];
  async function edit() {
    routes['/'] = html('new');
    await a.post('/wp-json/wp/v2/posts/1', LOGIN);
  }
  return { a, b, join, edit, relay, routes, origin };
}

const stored = ({ get }, headers) => until(async () => statusOf(await get('/', headers)) === 'hit');

t.test(
  'replicas share pages, their variants and purges, with one that starts later too',
  async (t) => {
    const { a, b, join, edit, routes, origin } = await start(t);
    routes['/'] = (asked, response) =>
      html(asked.headers['accept-language'], { vary: 'Accept-Language' })(asked, response);
    const languages = ['de', 'fr'].map((language) => ({ 'accept-language': language }));
    for (const language of languages) await stored(a, language);
    const fetches = () => origin.requests.filter(({ url }) => url === '/').length;
    const asked = fetches();
    for (const replica of [b, await join()]) {
      for (const language of languages)
        t.equal(textOf(await replica.get('/', language)), language['accept-language']);
    }
    t.equal(fetches(), asked);
    await edit();
    t.equal(textOf(await b.get('/', languages[0])), 'new');
  },
);

for (const state of ['down', 'silent']) {
  t.test(`while the store is ${state} the origin answers, and no purge is lost`, async (t) => {
    const { a, b, edit, relay } = await start(t);
    for (const replica of [a, b]) await stored(replica);
    relay.set(state);
    await edit();
    const during = await b.get('/');
    t.strictSame([textOf(during), statusOf(during)], ['new', 'fwd=bypass; detail=store-down']);
    t.match((await b.admin('/metrics')).text, 'hoistway_page_cache_store_up 0');
    // The replica that took the edit is gone before it can tell anyone.
    await a.proxy.app.close();
    relay.set('up');
    const seen = new Set();
    await until(async () => {
      const view = await b.get('/');
      return seen.add(textOf(view)) && statusOf(view) === 'hit';
    });
    t.strictSame([...seen], ['new']);
  });
}

t.test('a server that has lost its purges leaves no page in use', async (t) => {
  const { a, routes } = await start(t);
  await stored(a);
  routes['/'] = html('new');
  await client.del('hoistway:v1:purges');
  t.equal(textOf(await a.get('/')), 'new');
});

t.test('a server that is out of memory loses no purge', async (t) => {
  const { a, b, edit } = await start(t);
  for (const replica of [a, b]) await stored(replica);
  await client.config('SET', 'maxmemory', '1');
  t.teardown(() => client.config('SET', 'maxmemory', '0'));
  await edit();
  t.equal(textOf(await b.get('/')), 'new');
});

t.test('an entry in another form is a miss', async (t) => {
  const { a, b, routes } = await start(t);
  await stored(a);
  const keys = await client.keys('*');
  t.ok(keys.length > 1 && keys.every((key) => key.startsWith('hoistway:v1:')));
  for (const key of keys) if (!key.endsWith('purges')) await client.set(key, '{"v":2}\nbytes');
  routes['/'] = html('new');
  t.equal(textOf(await b.get('/')), 'new');
});

t.test('a replica starts without its store', async (t) => {
  const { join, relay } = await start(t);
  relay.set('down');
  const late = await join();
  t.equal(textOf(await late.get('/')), 'old');
  relay.set('up');
  await stored(late);
});

/** A server of the test's own, which is killed and starts again from what it last saved. */
async function startOnDisk(t) {
  const [own, folder] = [await freePort(), mkdtempSync(joinPath(tmpdir(), 'hoistway-store-'))];
  const options = ['--bind', '127.0.0.1', '--port', own, '--save', '', '--dir', folder];
  let server;
  const start = async () =>
    (server = await startDaemon(
      'redis-server',
      options,
      { host: '127.0.0.1', port: own },
      'SIGKILL',
    ));
  async function save() {
    const saver = new Valkey(own, '127.0.0.1');
    await saver.save().finally(() => saver.disconnect());
  }
  await start();
  t.teardown(() => server.stop().then(() => rmSync(folder, { recursive: true })));
  return { store: `redis://127.0.0.1:${own}`, start, save, stop: () => server.stop() };
}

t.test(
  'a page that was edited while the store was stopped does not come back from disk',
  async (t) => {
    const routes = { '/': html('old'), '/wp-json/wp/v2/posts/1': json({}) };
    const [origin, disk] = [await startOrigin(t, routes), await startOnDisk(t)];
    const first = await startReplica(t, origin, { store: disk.store });
    await stored(first);
    await disk.save();
    await disk.stop();
    routes['/'] = html('new');
    await first.post('/wp-json/wp/v2/posts/1', LOGIN);
    await first.proxy.app.close();
    await disk.start();
    const second = await startReplica(t, origin, { store: disk.store });
    const view = await second.get('/');
    t.strictSame([textOf(view), statusOf(view)], ['new', 'fwd=miss; stored']);
  },
);

t.test('purges are written, and read, as the release before wrote them', async (t) => {
  const { a, b, edit, routes } = await start(t);
  await edit();
  const entries = await client.xrange('hoistway:v1:purges', '-', '+');
  t.strictSame(
    entries.slice(-2).map(([, fields]) => fields.slice(0, 2)),
    Array(2).fill(['purge', '{"site":"site.test"}']),
  );
  for (const replica of [a, b]) await stored(replica);
  await client.xadd('hoistway:v1:purges', '*', 'purge', '{"site":"site.test"}');
  routes['/'] = html('down', {}, 503);
  t.equal((await b.get('/')).status, 503, 'such a purge removes');
});

t.test(
  'one change of the feed outdates the site once, and a doubt reaches the other replica',
  async (t) => {
    const { a, b, routes } = await start(t);
    const feed = (etag) => answer('', { 'content-type': 'application/rss+xml', etag });
    routes['/feed/'] = feed('"1"');
    for (const replica of [a, b]) await stored(replica).then(() => settled(replica));
    Object.assign(routes, {
      '/feed/': feed('"2"'),
      '/': html('new'),
      '/wp-json/a/comment': json({}),
    });
    for (const replica of [a, b]) {
      cacheOf(replica).feeds.readSoon('site.test', [0]);
      await settled(replica);
      t.equal(textOf(await replica.get('/')), 'new');
    }
    t.strictSame(
      [a, b].map((replica) => cacheOf(replica).tally.purges.feed),
      [1, 0],
    );
    routes['/'] = html('commented');
    await a.post('/wp-json/a/comment', { referer: 'http://site.test/' });
    await until(async () => textOf(await b.get('/')) === 'commented');
  },
);

t.test("a redirect's Vary reaches the replica that holds the page", async (t) => {
  const { a, b, routes } = await start(t);
  const french = { 'accept-language': 'fr' };
  const redirect = answer('', { location: '/fr/', vary: 'Accept-Language' }, 302);
  routes['/'] = (asked, response) =>
    (asked.headers['accept-language'] ? redirect : html('en'))(asked, response);
  for (const replica of [a, b]) await stored(replica);
  await a.get('/', { ...french, cookie: 'club=1' });
  await cacheOf(a).store.catchUp();
  t.equal((await b.get('/', french)).status, 302);
});

t.test("rediss:// sends the server's name, for a router that needs it", async (t) => {
  let SNICallback;
  const named = new Promise(
    (resolve) => (SNICallback = (name, done) => resolve(name, done(new Error('none')))),
  );
  const router = createTlsServer({ SNICallback });
  await once(router.listen(0, 'localhost'), 'listening');
  t.teardown(() => router.close());
  const store = `rediss://localhost:${router.address().port}`;
  await startReplica(t, await startOrigin(t, {}), { store });
  t.equal(await named, 'localhost');
});

for (const [name, address, cause] of [
  ['a wrong database number', `127.0.0.1:${port}/99`, /DB index is out of range/],
  ['an ACL without SET', `reader:secret@127.0.0.1:${port}`, /NOPERM.*'set'/],
]) {
  t.test(`${name} is logged with its cause, once`, async (t) => {
    await client.acl('SETUSER', 'reader', 'on', '>secret', '~*', '+@all', '-set');
    const pageCache = { enabled: true, store: `redis://${address}` };
    const { logs, url } = await startProxy(t, await startOrigin(t, html('a')), { pageCache });
    for (const path of ['/a', '/b']) t.equal((await fetch(url + path)).status, 200);
    const warnings = () => logs.filter((line) => cause.test(line.cause));
    await until(() => warnings().length > 0);
    t.match(warnings(), { length: 1, 0: { level: 40 } });
    t.notMatch(JSON.stringify(logs), 'secret');
  });
}

t.test(
  "nobody gets another's page, a removed one, or an outdated one while there is room",
  async (t) => {
    const disk = await startOnDisk(t);
    let [restarts, last] = [0, Promise.resolve()];
    // It loses what was written in its last moments.
    async function restart() {
      await disk.save();
      await sleep(100);
      await disk.stop().then(disk.start);
      restarts++;
    }
    const restartStore = () => (last = last.then(restart));
    const options = { runs: 20, restartStore };
    const { faults, hits } = await mix(t, 2, { store: disk.store }, options);
    t.strictSame(faults, []);
    t.ok(hits > 20 && restarts > 5, `${hits} hits, and ${restarts} restarts`);
  },
);
