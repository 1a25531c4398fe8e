/** Visitors, edits, purges, hang-ups and slow answers in any order, against any number of replicas. */
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { startOrigin } from '../../support/servers.js';
import {
  cacheOf,
  held,
  html,
  leave,
  LOGIN,
  startReplica,
  statusOf,
  textOf,
  until,
} from './site.js';

const VISITORS = [
  { cookie: '_ga=1' },
  { cookie: 'PHPSESSID=1' },
  { 'user-agent': 'Mobile' },
  { 'accept-language': 'de' },
  { cookie: 'money=euro' },
  { cookie: 'money=yen' },
  { cookie: 'cart=1' },
  { cookie: 'club=1' },
  { cookie: 'club=2' },
  LOGIN,
];
const EDIT = '/wp-json/wp/v2/posts/1';
const RUSH_MS = 250;
const CROWD = 40;

/** All that the origin tells visitors apart by, but for the address. */
const seenAs = ({ host, cookie = '', ...headers }) =>
  [
    host,
    cookie.replace(/_ga=1|PHPSESSID=1/, ''),
    headers['user-agent'],
    headers['accept-language'],
  ].join();

const step = fc.record({
  kind: fc.oneof(
    {
      weight: 48,
      arbitrary: fc.constantFrom(...Array(9).fill('view'), 'edit', 'purge', 'left view'),
    },
    { weight: 3, arbitrary: fc.constantFrom('left edit', 'crowded view', 'rush', 'restart') },
  ),
  replica: fc.nat(1),
  path: fc.constantFrom('/', '/', '/', '/post', '/a?utm_source=b', '/greeting'),
  visitor: fc.oneof(
    fc.constant({}),
    fc.constant({ cookie: 'gate=passed' }),
    fc.constantFrom(...VISITORS),
  ),
  address: fc.integer({ min: 1, max: 8 }).map((n) => `203.0.113.${n}`),
  slowMs: fc.constantFrom(0, 0, 3, 25),
  isAwaited: fc.boolean(),
});

/** Gives what went wrong, and how many views were hits or got an old copy. */
export async function mix(t, count, pageCache, { runs, restartStore }) {
  let [version, edited, purged, hits, oldCopies] = [0, 0, 0, 0, 0];
  /** The requests that are under way, at either end. Each view keeps the highest number that it met. */
  const [open, peaks] = [new Set(), new Set()];
  function enter(token) {
    open.add(token);
    for (const peak of peaks) peak.load = Math.max(peak.load, open.size);
  }
  const arrived = new Set();
  let commit;
  const origin = await startOrigin(t, async (asked, response) => {
    const { method, url, headers } = asked;
    const visit = headers['x-visit'];
    arrived.add(visit);
    enter(asked);
    // The site keeps a choice for each address that it knows.
    const [address = 'anyone'] = /^203[\d.]+/.exec(headers['x-forwarded-for']) ?? [];
    // A page is made at once, and is slow on its way. An edit is committed at the end.
    const before = version;
    await setTimeout(Number(headers['x-slow']));
    if (headers['x-held']) await commit();
    const text = `${method === 'POST' ? ++version : before} ${seenAs(headers)} ${address}`;
    const own = url === '/greeting' && { 'set-cookie': `visit=${visit}` };
    const type = method === 'POST' && { 'content-type': 'application/json' };
    const post = url === '/post' && { link: '</?p=1>; rel=shortlink' };
    html(text, { vary: 'Accept-Language', ...own, ...type, ...post })(asked, response);
    open.delete(asked);
  });
  const replicas = [];
  const settings = { variantCookies: ['money'], ignoredCookies: ['PHPSESSID'], ...pageCache };
  while (replicas.length < count) replicas.push(await startReplica(t, origin, settings));

  const faults = [];
  const steps = {
    async view({ get }, common, { path, visitor, address }) {
      const [least, removed] = [
        Math.max(edited, purged),
        Math.max(path === '/post' ? edited : 0, purged),
      ];
      const peak = { load: open.size };
      peaks.add(peak);
      const view = await get(path, { ...common, ...visitor, 'x-forwarded-for': address });
      peaks.delete(peak);
      const [shown, whose, place] = textOf(view).split(' ');
      const isOldCopy = /detail=outdated/.test(view.headers['cache-status']);
      const mayBeOld = isOldCopy && settings.whenBusy !== 'wait' && peak.load > 2;
      const own = `visit=${common['x-visit']}`;
      const [cookie = own] = view.headers['set-cookie'] ?? [];
      if (Number(shown) < (mayBeOld ? removed : least))
        faults.push(`version ${shown} after ${least}`);
      if (whose !== seenAs({ ...common, ...visitor })) faults.push(`the page of ${whose}`);
      if (place !== address && place !== 'anyone') faults.push(`the page for ${place}`);
      if (cookie !== own) faults.push(`the cookie ${cookie}`);
      hits += Number(statusOf(view) === 'hit');
      oldCopies += Number(isOldCopy);
    },
    async edit({ post }, common) {
      const made = parseInt(textOf(await post(EDIT, { ...common, ...LOGIN })));
      edited = Math.max(edited, made);
    },
    async purge({ admin }, { host }) {
      const made = ++version;
      await admin(`/purge?host=${host}`, 'POST');
      purged = Math.max(purged, made);
    },
    'left view'(replica, common, { path }) {
      const target = `${path}${path.includes('?') ? '&' : '?'}gclid=${common['x-visit']}`;
      let waits = 0;
      return leave(replica, target, { headers: common }, () => waits++ > 0);
    },
    /** Nobody is told of its end, so it runs alone, and counts once its two purges are made. */
    async 'left edit'(replica, common) {
      await steps.edit(replica, { ...common, 'x-visit': 'login' });
      const { tally, store } = cacheOf(replica);
      const before = tally.purges.editor;
      commit = held(() => undefined);
      const headers = { ...common, ...LOGIN, 'x-held': '1' };
      await leave(replica, EDIT, { method: 'POST', headers }, () => arrived.has(common['x-visit']));
      await replica.get('/', common);
      commit.release();
      await until(() => tally.purges.editor >= before + 2 && store.catchUp());
      edited = version;
    },
    /** Shoppers fill the origin, and the steps that follow meet them. */
    async rush({ get }, common) {
      const shopper = { ...common, cookie: 'cart=1', 'x-slow': RUSH_MS };
      await Promise.all(Array.from({ length: 10 }, () => get('/', shopper)));
    },
    /** A rush may be over before any view meets it. These shoppers stay until an outdated page has been asked for. */
    async 'crowded view'(replica, common, one) {
      const plain = { ...one, path: '/', visitor: {} };
      await steps.view(replica, common, plain);
      await steps.edit(replica, common);
      commit = held(() => undefined);
      const shopper = { ...common, cookie: 'cart=1', 'x-held': '1' };
      const shoppers = Array.from({ length: CROWD }, () => replica.get('/', shopper));
      await until(() => open.size > CROWD && !cacheOf(replica).scheduler.hasRoom);
      await steps.view(replica, common, plain);
      commit.release();
      await Promise.all(shoppers);
    },
    restart: () => restartStore?.(),
  };

  const scripts = fc.array(step, { minLength: 40, maxLength: 60 });
  for (const [run, script] of fc.sample(scripts, { seed: 29, numRuns: runs }).entries()) {
    const running = [];
    for (const [at, one] of script.entries()) {
      const isAlone = one.kind === 'left edit' || one.kind === 'crowded view';
      if (isAlone) await Promise.all(running);
      const common = { host: `run-${run}.test`, 'x-slow': one.slowMs, 'x-visit': `${run}-${at}` };
      enter(one);
      const taken = steps[one.kind](replicas[one.replica % count], common, one);
      running.push(Promise.resolve(taken).finally(() => open.delete(one)));
      if (isAlone || (one.isAwaited && one.kind !== 'rush')) await running.at(-1);
    }
    await Promise.all(running);
  }
  return { faults, hits, oldCopies };
}
