/** A shop with more visitors than its PHP can serve, while orders or edits keep changing its pages. */
import { setTimeout as sleep } from 'node:timers/promises';
import { readArguments } from './arguments.js';
import { median } from './results/figures.js';
import { conclude, limitTime } from './results/verdict.js';
import { startHoistway } from './servers/hoistway.js';
import { times } from './servers/plain-origin.js';
import { pages, products } from './shop/catalogue.js';
import { arrivals, seeded, zipf } from './shop/chance.js';
import { startShop, versionIn } from './shop/origin.js';
import { edit, openCheckout, order, view } from './shop/people.js';
import { Workers } from './shop/workers.js';

const [WORKERS, PHP_MS, VIEWS_A_SECOND] = [4, 600, 20];
const [FIRST_WRITE_SECONDS, WRITE_SECONDS, CHECKOUT_SECONDS] = [5, 20, 3];
const [WARMED_SLOWLY, CHECKOUT_TARGET_MS] = [100, 1500];
const RUNS = {
  orders: { write: order, targetMs: 1000 },
  edits: { write: edit, targetMs: 3000 },
};

const usage = `Usage: npm run bench:shop -- [--seconds N] [--cold]

  --seconds N  How long each of the two runs lasts (120)
  --cold       Start each run with an empty store

HOISTWAY_* variables reach Hoistway.`;
const { values: options } = readArguments(usage, {
  seconds: { type: 'seconds', default: 120 },
  cold: { type: 'boolean' },
});

/** The last pages come at PHP's true pace, because Hoistway learns how long the origin takes. */
async function warm(hoistway, workers) {
  async function viewAll(left) {
    async function visitor() {
      while (left.length > 0) {
        const page = left.shift();
        if (!(await view(hoistway, page)).text) throw new Error(`${page.path} was not answered`);
      }
    }
    await Promise.all(times(WORKERS, visitor));
  }
  workers.delayMs = 0;
  await viewAll(pages.slice(0, -WARMED_SLOWLY));
  workers.delayMs = PHP_MS;
  await viewAll(pages.slice(-WARMED_SLOWLY));
  workers.longestQueue = 0;
}

/** Nobody waits for anybody else's answer, so a slow origin does not thin the traffic. */
async function play(hoistway, write) {
  const { seconds } = options;
  const every = (gap, first) => times(Math.ceil((seconds - first) / gap), (n) => first + n * gap);
  const at = (moments, act) => Promise.all(moments.map((one) => sleep(one * 1000).then(act)));
  const [nextPage, nextProduct] = [zipf(pages, seeded(2)), zipf(products, seeded(3))];
  /** For each edited product, the newest version that an editor has been told is saved. */
  const saved = new Map();

  const [views, writes, checkouts] = await Promise.all([
    at(arrivals(VIEWS_A_SECOND, seconds, seeded(4)), async () => {
      const page = nextPage();
      const due = saved.get(page) ?? 0;
      const { ms, text, cacheStatus } = await view(hoistway, page);
      const isWrong = text !== undefined && !(versionIn(text) >= due);
      return { ms, isWrong, isOutdated: /detail=outdated/.test(cacheStatus) };
    }),
    at(every(WRITE_SECONDS, Math.min(FIRST_WRITE_SECONDS, seconds / 2)), async () => {
      const product = nextProduct();
      const answer = await write(hoistway, product);
      const { version = 0 } = JSON.parse(answer.text ?? '{}');
      saved.set(product, Math.max(version, saved.get(product) ?? 0));
      return answer;
    }),
    at(every(CHECKOUT_SECONDS, 0), () => openCheckout(hoistway)),
  ]);
  return { views, writes, checkouts };
}

function rowsOf({ views, writes, checkouts }, { write, targetMs }, longestQueue) {
  const shown = (ms) => (ms === Infinity ? 'no answer' : `${ms.toFixed(0)} ms`);
  const under = (name, ms, limit) => [`${name} (under ${limit} ms)`, shown(ms), ms < limit];
  function none(name, all, isBad) {
    const { length } = all.filter(isBad);
    return [name, `${length} of ${all.length}`, length === 0];
  }
  const isUnanswered = ({ ms }) => ms === Infinity;
  const waits = views.map(({ ms }) => ms).sort((a, b) => a - b);
  const outdated = views.filter(({ isOutdated }) => isOutdated).length / views.length;
  return [
    ['median view', shown(median(waits))],
    under('95% of views', waits[Math.ceil(0.95 * waits.length) - 1] ?? Infinity, targetMs),
    none('views unanswered', views, isUnanswered),
    none('writes unanswered', writes, isUnanswered),
    under('slowest checkout', Math.max(...checkouts.map(({ ms }) => ms)), CHECKOUT_TARGET_MS),
    ...(write === edit ? [none('old views of an edited page', views, (one) => one.isWrong)] : []),
    ['views that got an outdated copy', `${(100 * outdated).toFixed(1)}%`],
    ['longest queue at the origin', longestQueue],
  ];
}

async function measure(name, run) {
  const workers = new Workers(WORKERS, PHP_MS);
  const origin = await startShop(workers);
  const hoistway = await startHoistway(origin, { env: { HOISTWAY_PAGE_CACHE_ENABLED: 'true' } });
  if (!options.cold) await warm(hoistway, workers);
  const seen = await play(hoistway, run.write);
  await hoistway.stop();
  origin.stop();
  const rows = rowsOf(seen, run, workers.longestQueue);
  return rows.map(([check, ...result]) => [`${name}: ${check}`, ...result]);
}

limitTime(6 + Math.ceil((2 * options.seconds) / 60));
const rows = [];
for (const [name, run] of Object.entries(RUNS)) rows.push(...(await measure(name, run)));
conclude(rows);
