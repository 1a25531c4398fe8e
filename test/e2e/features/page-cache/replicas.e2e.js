/** Two replicas and a real Redis, with a relay in between that can fail. */
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { Valkey } from 'iovalkey';
import t from 'tap';
import { mix } from '../../../features/page-cache/mixing.js';
import {
  html,
  LOGIN,
  startReplica,
  statusOf,
  textOf,
  until,
} from '../../../features/page-cache/site.js';
import { answer, startOrigin } from '../../../support/servers.js';
import { freePort, startDaemon } from '../../wordpress/daemon.js';

const port = await freePort();
const args = ['--bind', '127.0.0.1', '--port', port, '--save', ''];
const redis = await startDaemon('redis-server', args, { host: '127.0.0.1', port });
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
  const saved = answer('{}', { 'content-type': 'application/json' });
  const routes = { '/': html('old'), '/wp-json/wp/v2/posts/1': saved };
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
    const asked = origin.requests.length;
    for (const replica of [b, await join()]) {
      for (const language of languages)
        t.equal(textOf(await replica.get('/', language)), language['accept-language']);
    }
    t.equal(origin.requests.length, asked);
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

t.test("nobody gets another's page, or one from before an acknowledged edit", async (t) => {
  const { faults, hits } = await mix(t, 2, { store: `redis://127.0.0.1:${port}` });
  t.strictSame(faults, []);
  t.ok(hits > 50, `${hits} hits`);
});
