import t from 'tap';
import {
  askedIn,
  id,
  preloadsIn,
  reporting,
  sheet,
  withBody,
} from '../../../features/first-screen/site.js';
import { startReplica, until } from '../../../features/page-cache/site.js';
import { startOrigin } from '../../../support/servers.js';
import { startRedis } from '../../support/redis.js';

const redis = await startRedis();
const { port } = redis;
t.teardown(() => redis.stop());

t.test('a report to each of two replicas settles the page for a third', async (t) => {
  const origin = await startOrigin(t, {
    '/': withBody('<div style="background:url(/a.jpg)"></div><p>Text</p>'),
    '/a.css': sheet('p{margin:0}'),
  });
  const store = `redis://127.0.0.1:${port}`;
  const join = async () =>
    reporting(await startReplica(t, origin, { store }, { firstScreen: { enabled: true } }));
  const [a, b, c] = [await join(), await join(), await join()];
  for (const replica of [a, b])
    await replica.report('/', { largest: id('background', '/a.jpg') }, { times: 1 });
  await until(async () => askedIn(await c.get('/')).screens === 'desktop');
  t.match(preloadsIn(await c.get('/')), [/href="\/a\.jpg"/]);
});
