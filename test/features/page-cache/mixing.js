/** Visitors, edits, purges and slow answers in any order, against any number of replicas. */
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { startOrigin } from '../../support/servers.js';
import { html, LOGIN, startReplica, statusOf, textOf } from './site.js';

const VISITORS = [
  {},
  { cookie: '_ga=1' },
  { 'user-agent': 'Mobile' },
  { 'accept-language': 'de' },
  { cookie: 'money=euro' },
  { cookie: 'money=yen' },
  { cookie: 'cart=1' },
  { cookie: 'cart=2' },
  LOGIN,
];

/** All that the origin tells visitors apart by. */
const seenAs = ({ host, cookie = '', ...headers }) =>
  [host, cookie.replace('_ga=1', ''), headers['user-agent'], headers['accept-language']].join();

const step = fc.record({
  kind: fc.constantFrom(...Array(8).fill('view'), 'edit', 'purge'),
  replica: fc.nat(1),
  path: fc.constantFrom('/', '/', '/', '/a?utm_source=b', '/greeting'),
  visitor: fc.oneof(fc.constant({}), fc.constantFrom(...VISITORS)),
  slowMs: fc.constantFrom(0, 0, 3, 25),
  isAwaited: fc.boolean(),
});

/** Gives what went wrong, and how many views were hits. */
export async function mix(t, count, pageCache) {
  let [version, acknowledged, hits, runs] = [0, 0, 0, 0];
  const origin = await startOrigin(t, async (asked, response) => {
    const { method, url, headers } = asked;
    // The page is made at once, and is slow on its way.
    const text = `${method === 'POST' ? ++version : version} ${seenAs(headers)}`;
    await setTimeout(Number(headers['x-slow']));
    const own = url === '/greeting' && { 'set-cookie': `visit=${headers['x-visit']}` };
    const type = method === 'POST' && { 'content-type': 'application/json' };
    html(text, { vary: 'Accept-Language', ...own, ...type })(asked, response);
  });
  const replicas = [];
  while (replicas.length < count)
    replicas.push(await startReplica(t, origin, { variantCookies: ['money'], ...pageCache }));

  const faults = [];
  async function take({ kind, replica, path, visitor, slowMs }, host, visit) {
    const { get, post, admin } = replicas[replica % count];
    const common = { host, 'x-slow': slowMs, 'x-visit': visit };
    if (kind !== 'view') {
      const made =
        kind === 'purge'
          ? [++version, await admin(`/purge?host=${host}`, 'POST')][0]
          : parseInt(textOf(await post('/wp-json/wp/v2/posts/1', { ...common, ...LOGIN })));
      return void (acknowledged = Math.max(acknowledged, made));
    }
    const least = acknowledged;
    const view = await get(path, { ...common, ...visitor });
    const [shown, whose] = textOf(view).split(' ');
    const [cookie = `visit=${visit}`] = view.headers['set-cookie'] ?? [];
    if (Number(shown) < least) faults.push(`version ${shown} after ${least}`);
    if (whose !== seenAs({ host, ...visitor })) faults.push(`the page of ${whose}`);
    if (cookie !== `visit=${visit}`) faults.push(`the cookie ${cookie}`);
    hits += Number(statusOf(view) === 'hit');
  }

  const scripts = fc.array(step, { minLength: 40, maxLength: 60 });
  for (const steps of fc.sample(scripts, { seed: 21, numRuns: 30 })) {
    const host = `run-${runs++}.test`;
    const running = [];
    for (const [visit, one] of steps.entries()) {
      running.push(take(one, host, visit));
      if (one.isAwaited) await running.at(-1);
    }
    await Promise.all(running);
  }
  return { faults, hits };
}
