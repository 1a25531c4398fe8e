/** Three replicas that warm one origin, with a real Redis. */
import t from 'tap';
import { skewClock, startReplica, statusOf, until } from '../../../features/page-cache/site.js';
import { edit, listing, numbered, rested, warmedAt } from '../../../features/warm/site.js';
import { startOrigin } from '../../../support/servers.js';
import { startRedis } from '../../support/redis.js';

const redis = await startRedis();
const { port } = redis;
t.teardown(() => redis.stop());

t.test('each page is fetched once, and after edits the most wanted goes first', async (t) => {
  const pages = numbered(20);
  const origin = await startOrigin(t, listing(pages));
  const replicas = [];
  const store = `redis://127.0.0.1:${port}`;
  while (replicas.length < 3)
    replicas.push(await startReplica(t, origin, { store }, { warm: { enabled: true } }));
  const later = skewClock(t);
  const isWarm = async ({ admin }) => (await admin('/')).text.includes('21 of 21');
  async function warmedByAll() {
    for (const replica of replicas) await until(() => isWarm(replica));
    for (const replica of replicas) await rested({ ...replica, origin });
    return warmedAt({ requests: origin.requests.splice(0) });
  }

  for (const replica of replicas) await replica.get('/');
  t.strictSame((await warmedByAll()).sort(), pages.toSorted());

  for (const replica of replicas) for (let n = 0; n < 3; n++) await replica.get('/p17/');
  await warmedByAll();
  for (const replica of replicas) await edit(replica);
  for (const replica of replicas) await rested({ ...replica, origin });
  later(6000);
  const again = await warmedByAll();
  t.equal(again[0], '/p17/');
  t.strictSame(again.sort(), ['/', ...pages].sort());
  for (const replica of replicas) t.equal(statusOf(await replica.get('/p19/')), 'hit');
});
