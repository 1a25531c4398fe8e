/** A flood of bad beacons from many addresses, beside a visitor who asks for pages. */
import { setTimeout as sleep } from 'node:timers/promises';
import autocannon from 'autocannon';
import { median } from './results/figures.js';
import { conclude, limitTime } from './results/verdict.js';
import { startHoistway } from './servers/hoistway.js';
import { pageOf, startPlainOrigin } from './servers/plain-origin.js';

const BEACONS = 150_000;
limitTime(5);
const origin = await startPlainOrigin(() => pageOf('', '<p>Text</p>'));
const hoistway = await startHoistway(origin, { env: { HOISTWAY_FIELD_ENABLED: 'true' } });

let n = 0;
function setupRequest(request) {
  const bodies = [`{"side":"${n}"}`, `{"k${n}":<b>`, 'x'.repeat(600)];
  const headers = { 'x-forwarded-for': `203.${(n >> 16) & 255}.${(n >> 8) & 255}.${n & 255}` };
  return {
    ...request,
    method: 'POST',
    path: '/_hoistway/v1/field',
    headers,
    body: bodies[n++ % 3],
  };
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
  const isServed = (await (await fetch(hoistway.url)).text()).includes('<p>Text');
  views.push({ isServed, ms: performance.now() - started, MiB: hoistway.memory().now });
  await sleep(100);
}
const [second, last] = [1, 3].map((quarter) =>
  median(
    views
      .slice((quarter * views.length) / 4, ((quarter + 1) * views.length) / 4)
      .map(({ MiB }) => MiB),
  ),
);
conclude([
  [
    `pages served beside ${n} beacons`,
    `${views.length}, in ${median(views.map(({ ms }) => ms)).toFixed(0)} ms`,
    views.every(({ isServed }) => isServed),
  ],
  ['memory in the second quarter, and the last', `${second} and ${last} MiB`, last - second < 16],
]);
