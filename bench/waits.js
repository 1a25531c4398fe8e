/** What heavy pages cost the other requests of a process. See docs/reliability.md. */
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { request } from 'undici';
import { median } from './results/figures.js';
import { conclude, limitTime } from './results/verdict.js';
import { startHoistway } from './servers/hoistway.js';
import { pageOf, scriptOf, sheetOf, startPlainOrigin, times } from './servers/plain-origin.js';

const [VISITORS, SECONDS] = [32, 10];

const link = (name) => `<link rel="stylesheet" href="/${name}.css">`;
const card = (n) =>
  `<li class="card s-${n % 300}"><a href="/p/${n}"><b>Item ${n}</b></a><p>Text</p></li>`;
const cards = Buffer.from(times(19_500, card).join(''));
const items = String(times(70_000, (n) => `{"id":${n},"name":"n${n}"}`));
const data = () => `var view=${served},data=[${items}]`;
let served = 0;

const pages = {
  '/small.js': () => 'var small;',
  '/theme.css': () => sheetOf('s', 2000),
  '/light': () => pageOf(link('theme'), `<p>View ${served}</p>`),
  // No two are the same, so no work is reused.
  '/heavy': () =>
    pageOf(link('theme'), `<p>View ${served}</p><ul>|</ul>`).split('|').toSpliced(1, 0, cards),
  '/inline': () => pageOf('', `<p>Text</p><script>${data()}</script>`),
  '/data': () =>
    pageOf(times(8, (n) => `<script src="/d${n}.js"></script>`).join(''), '<p>Text</p>'),
};
const crowded = (scale) =>
  pageOf(
    times(250 * scale, (n) =>
      link(`l${n % 200}`).replace('>', ` id="l${n}-css" media="(min-width:${n}px)">`),
    ).join(''),
    `<p>View ${served}</p>${times(1000 * scale, (n) => `<p>Text</p><script>${scriptOf(`v${n}`, 1)}</script>`).join('')}`,
  );
Object.assign(pages, { '/crowded-1': () => crowded(1), '/crowded-4': () => crowded(4) });

limitTime(5);
const origin = await startPlainOrigin((path) => {
  served++;
  return (pages[path] ?? (path.endsWith('.css') ? () => sheetOf('l', 5) : data))();
});

async function timed({ url }, path) {
  const started = performance.now();
  const { headers, body } = await request(url + path, { headers: { 'accept-encoding': 'gzip' } });
  await finished(body.resume());
  return { ms: performance.now() - started, outcome: headers['x-hoistway'] };
}

async function warm(hoistway, path) {
  while ((await timed(hoistway, path)).outcome.includes('pending')) await sleep(100);
}

/** Gives the views of each `[path, visitors, pause]`, all of which run at once. */
function together(hoistway, seconds, ...groups) {
  const end = performance.now() + seconds * 1000;
  return Promise.all(
    groups.map(async ([path, visitors, pause = 0]) => {
      const views = [];
      async function visitor() {
        while (performance.now() < end) await sleep(pause, views.push(await timed(hoistway, path)));
      }
      await Promise.all(times(visitors, visitor));
      return views;
    }),
  );
}

const waitOf = (views) => median(views.map(({ ms }) => ms));
const ms = (figure) => `${figure.toFixed(0)} ms`;
const rows = [];

// Room for every visitor's page, so that none is turned away before it costs anything.
let hoistway = await startHoistway(origin, { env: { HOISTWAY_LIMITS_BUFFERED_BYTES: 2 ** 28 } });
await warm(hoistway, '/heavy');
const [heavy, small] = await together(
  hoistway,
  SECONDS,
  ['/heavy', VISITORS],
  ['/small.js', 1, 20],
);
const share = waitOf(small) / waitOf(heavy);
const rewritten = heavy.filter(({ outcome }) => outcome.startsWith('rewritten'));
rows.push(
  [`a page of ${(cards.length / 1e6).toFixed(1)} MB, for ${VISITORS} visitors`, ms(waitOf(heavy))],
  ['of its views, rewritten', `${rewritten.length} of ${heavy.length}`],
  ['a small file meanwhile', `${ms(waitOf(small))}, ${share.toFixed(3)} of that`, share < 0.1],
);
await hoistway.stop();

hoistway = await startHoistway(origin);
await warm(hoistway, '/light');
const [, , light] = await together(
  hoistway,
  SECONDS,
  ['/inline', 1, 500],
  ['/data', 1, 500],
  ['/light', 1, 20],
);
const slowest = Math.max(...light.map((view) => view.ms));
rows.push(
  ['a light page beside 2 MB scripts', `${ms(waitOf(light))}, at worst ${ms(slowest)}`],
  ['peak memory with those', `${hoistway.memory().peak} MiB`],
);
await hoistway.stop();

hoistway = await startHoistway(origin);
const costs = [];
for (const path of ['/crowded-1', '/crowded-4']) {
  await warm(hoistway, path);
  costs.push(waitOf((await together(hoistway, 3, [path, 1]))[0]));
}
const growth = costs[1] / costs[0];
rows.push([
  '4,000 scripts and 1,000 links',
  `${ms(costs[1])}, ${growth.toFixed(1)} times a quarter of each`,
  growth < 8,
]);
conclude(rows);
