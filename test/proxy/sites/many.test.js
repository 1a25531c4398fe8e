import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pino from 'pino';
import t from 'tap';
import { Alias } from 'yaml';
import { loadSettings } from '../../../dist/config/load.js';
import { readOptions } from '../../../dist/config/options.js';
import { createProxy } from '../../../dist/library/server.js';
import { startNamed, startWithFile } from './stack.js';

const [main, shop] = [await startNamed(t, 'main'), await startNamed(t, 'shop')];
const sitesOf = (count, own) =>
  Array.from({ length: count }, (_, at) => ({ hosts: [`s${at}.test`, `*.s${at}.test`], ...own }));

/** The proxy in this process. `load` reloads it. */
async function startRouted(t, options) {
  const logs = [];
  const log = pino({}, { write: (line) => logs.push(JSON.parse(line)) });
  const settingsOf = (more) => readOptions({ origin: main.url, ...options, ...more }).settings;
  let router;
  const app = await createProxy(settingsOf(), log, undefined, (made) => (router = made));
  t.teardown(() => app.close());
  return { logs, router, load: (more) => router.load(settingsOf(more)) };
}

t.test('3,000 sites start, warm and reload, and a bad file is refused whole', async (t) => {
  const sites = sitesOf(3000);
  const last = { ...sites.pop(), origin: shop.url, warm: { enabled: true } };
  const settings = { origin: main.url, pageCache: { enabled: true }, sites: [...sites, last] };
  const { get, reload } = await startWithFile(t, settings);
  while (!shop.requests.some(({ headers }) => headers.host === 's2999.test')) await sleep(25);
  const view = () => get('www.s2999.test');
  t.match((await view()).text, 'From shop');

  const moved = { ...last, origin: main.url };
  for (const [fault, cause] of [
    [{ inline: { budget: 'much' } }, 'inline.budget is "much"'],
    [{ hooks: { modules: ['absent.js'] } }, 'no such module'],
  ]) {
    const faulty = [moved, ...sites, { hosts: ['z.test'], ...fault }];
    t.match((await reload({ ...settings, sites: faulty })).cause, cause);
    t.match(await view(), { text: 'From shop', headers: { 'cache-status': /hit/ } });
  }

  let isDone = false;
  const reloaded = reload({ ...settings, sites: [...sites, moved] }).finally(() => (isDone = true));
  const statuses = new Set();
  while (!isDone) statuses.add((await view()).status);
  t.strictSame([(await reloaded).msg, [...statuses]], ['reloaded', [200]]);
  t.match((await view()).text, 'From main');
});

t.test('a reload builds only a few sites in each turn of the event loop', async (t) => {
  const { router, load } = await startRouted(t, { pageCache: { enabled: true } });
  const [pageCache] = router.features.running;
  const built = t.capture(pageCache, 'create', pageCache.create);
  const byTurn = [];
  let turn = setImmediate(function count() {
    byTurn.push(built().length);
    turn = setImmediate(count);
  });
  await load({ sites: sitesOf(300) });
  clearImmediate(turn);
  byTurn.push(built().length);
  t.equal(
    byTurn.reduce((sum, count) => sum + count),
    300,
  );
  t.ok(Math.max(...byTurn) <= 16);

  await load({ sites: sitesOf(301) });
  t.equal(built().length, 1, 'the unchanged sites are kept');
});

t.test('the work on hosts grows no faster than the number of sites', async (t) => {
  const { load } = await startRouted(t, { pageCache: { enabled: true }, warm: { enabled: true } });
  // Each comparison of a host with a pattern starts by splitting that at each *.
  const { split } = String.prototype;
  const counts = [];
  String.prototype.split = function (separator, limit) {
    if (separator === '*' && this.endsWith('.test')) counts[counts.length - 1]++;
    return split.call(this, separator, limit);
  };
  t.teardown(() => (String.prototype.split = split));
  for (const count of [100, 400]) {
    counts.push(0);
    await load({ sites: sitesOf(count) });
  }
  t.ok(counts[0] > 0 && counts[1] < 5 * counts[0], String(counts));
});

t.test('a folder that all sites share is read once for each reload', async (t) => {
  const options = { blockStyles: { folder: t.testdir() }, sites: sitesOf(20) };
  const { logs, load } = await startRouted(t, options);
  await load();
  t.equal(logs.filter(({ msg }) => msg.includes('holds no CSS file')).length, 2);
});

t.test('no alias has the whole file walked for its anchor', async (t) => {
  const entries = sitesOf(20).map(
    ({ hosts }) => `  - { hosts: ${hosts[0]}, warm: *on, keep: [*a] }`,
  );
  const text = `origin: ${main.url}\nwarm: &on { enabled: true }\nkeep: [&a .a]\nsites:\n`;
  const file = join(t.testdir({ 'a.yaml': text + entries.join('\n') }), 'a.yaml');
  const walks = t.capture(Alias.prototype, 'resolve', Alias.prototype.resolve);
  t.match(loadSettings({ file }).sites[19], { 'warm.enabled': true, keep: ['.a'] });
  t.equal(walks().length, 0);
});
