/** A flood of bad beacons and forged reports from many addresses, beside a visitor who asks for pages. */
import { setTimeout as sleep } from 'node:timers/promises';
import autocannon from 'autocannon';
import { idOf } from '../dist/features/first-screen/browser/id-of.js';
import { median } from './results/figures.js';
import { conclude, limitTime } from './results/verdict.js';
import { startHoistway } from './servers/hoistway.js';
import { pageOf, sheetOf, startPlainOrigin, times } from './servers/plain-origin.js';

const [BEACONS, PAGES] = [200_000, 2000];
limitTime(8);
const body = `${times(8, (n) => `<div style="background:url(/${n}.jpg)"></div>`).join('')}<p>Text</p>`;
const [html, sheet] = [pageOf('<link rel="stylesheet" href="/a.css">', body), sheetOf('a', 2000)];
const origin = await startPlainOrigin((path) => (path === '/a.css' ? sheet : html));
const hoistway = await startHoistway(origin, {
  env: { HOISTWAY_FIELD_ENABLED: 'true', HOISTWAY_FIRST_SCREEN_ENABLED: 'true' },
});
const view = async (page) => (await fetch(`${hoistway.url}/${page}/`)).text();

const keys = [];
for (let page = 0; page < PAGES; page++) keys.push(/data-page="(.*?)"/.exec(await view(page))?.[1]);
const idAt = (n) => idOf('background', `${hoistway.url}/${n % 11}.jpg`);

/** Most of these are well formed and name a real page. They never agree on half of the pages. */
function forgedReport(n) {
  const page = Math.floor(n / 4) % (PAGES + 100);
  return JSON.stringify({
    page: keys[page] ?? String(n).padStart(16, 'x'),
    screen: page % 3 ? 'phone' : 'desktop',
    largest: idAt(page % 2 ? page : n),
    widths: { [n.toString(36)]: n },
    outside: times(20, (more) => idAt(n + more)),
  });
}

let n = 0;
function setupRequest(request) {
  const bad = [`{"side":"${n}"}`, `{"k${n}":<b>`, 'x'.repeat(3000)][n % 3];
  const headers = { 'x-forwarded-for': `203.${(n >> 16) & 255}.${(n >> 8) & 255}.${n & 255}` };
  const path = `/_hoistway/v1/${n % 4 ? 'first-screen' : 'field'}`;
  return { ...request, method: 'POST', path, headers, body: n++ % 4 < 2 ? bad : forgedReport(n) };
}
let isOver = false;
const flood = autocannon({
  url: hoistway.url,
  connections: 32,
  amount: BEACONS,
  requests: [{ setupRequest }],
});
flood.then(() => (isOver = true));

const views = [];
while (!isOver) {
  const started = performance.now();
  const text = await view(views.length % PAGES);
  views.push({
    isWhole: text.includes(body),
    isSwayed: text.includes('as="image"'),
    ms: performance.now() - started,
    MiB: hoistway.memory().now,
  });
  await sleep(100);
}
const [second, last] = [1, 3].map((quarter) =>
  median(
    views
      .slice((quarter * views.length) / 4, ((quarter + 1) * views.length) / 4)
      .map(({ MiB }) => MiB),
  ),
);
const swayed = views.filter(({ isSwayed }) => isSwayed).length;
conclude([
  [
    `whole pages served beside ${n} beacons`,
    `${views.length}, in ${median(views.map(({ ms }) => ms)).toFixed(0)} ms`,
    views.every(({ isWhole }) => isWhole),
  ],
  ['of those, pages that followed a forged report', swayed, swayed > 0],
  ['memory in the second quarter, and the last', `${second} and ${last} MiB`, last - second < 16],
]);
