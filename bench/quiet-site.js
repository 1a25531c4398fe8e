/** A site with few visitors, whose hits depend on warming: after a start, and after an edit. */
import { setTimeout as sleep } from 'node:timers/promises';
import { readArguments } from './arguments.js';
import { conclude, limitTime } from './results/verdict.js';
import { startHoistway } from './servers/hoistway.js';
import { times } from './servers/plain-origin.js';
import { pages, products } from './shop/catalogue.js';
import { seeded } from './shop/chance.js';
import { startShop } from './shop/origin.js';
import { edit, view } from './shop/people.js';
import { Workers } from './shop/workers.js';

const [PAGES, PHP_MS, VIEW_SECONDS, PHONES] = [200, 600, 3, 0.6];
const [WARMING_SECONDS, EDIT_SECONDS, TARGET] = [180, 240, 0.95];
const PHONE = { 'user-agent': 'Mozilla/5.0 (Android 15; Mobile; rv:140.0) Firefox/140.0' };

const usage = `Usage: npm run bench:warm -- [--seconds N] [--workers N]

  --seconds N  How long views are counted, from three minutes after the start or the edit (480)
  --workers N  How many PHP workers the site has (4)

HOISTWAY_* variables reach Hoistway, so HOISTWAY_WARM_ENABLED=false gives the figures without.`;
const { values: options } = readArguments(usage, {
  seconds: { type: 'seconds', default: 480 },
  workers: { type: 'count', default: 4 },
});

/** Every page is as likely as any other, which is the hardest case for a cache. */
async function measure(name, editAt) {
  const listed = pages.slice(0, PAGES);
  const workers = new Workers(options.workers, PHP_MS);
  const origin = await startShop(workers, listed);
  const env = { HOISTWAY_PAGE_CACHE_ENABLED: 'true', HOISTWAY_WARM_ENABLED: 'true' };
  const hoistway = await startHoistway(origin, { env: { ...env, ...process.env } });
  const countFrom = (editAt ?? 0) + WARMING_SECONDS;
  const seconds = countFrom + options.seconds;
  const random = seeded(5);
  const [views] = await Promise.all([
    Promise.all(
      times(Math.ceil(seconds / VIEW_SECONDS), async (n) => {
        const [page, isPhone] = [listed[Math.floor(random() * PAGES)], random() < PHONES];
        await sleep(1000 * n * VIEW_SECONDS);
        return { at: n * VIEW_SECONDS, ...(await view(hoistway, page, isPhone ? PHONE : {})) };
      }),
    ),
    editAt && sleep(1000 * editAt).then(() => edit(hoistway, products[0])),
  ]);
  await hoistway.stop();
  origin.stop();

  const counted = views.filter(({ at }) => at >= countFrom);
  const hits = counted.filter(({ cacheStatus }) => /; hit; ttl=\d+$/.test(cacheStatus)).length;
  const busy = workers.busyMs / (1000 * seconds * options.workers);
  return [
    [`${name}: hits (95%)`, `${hits} of ${counted.length}`, hits >= TARGET * counted.length],
    [`${name}: slowest view`, `${Math.max(...views.map(({ ms }) => ms)).toFixed(0)} ms`],
    [`${name}: longest queue at the origin`, workers.longestQueue],
    [`${name}: share of PHP's time in use`, `${(100 * busy).toFixed(0)}%`],
  ];
}

limitTime(2 + Math.ceil((EDIT_SECONDS + WARMING_SECONDS + options.seconds) / 60));
// Both runs mostly wait, so they do not disturb each other.
conclude((await Promise.all([measure('start'), measure('edit', EDIT_SECONDS)])).flat());
