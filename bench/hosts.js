/** Many hosts on the same files, as in a multisite. See docs/reliability.md. */
import { setTimeout as sleep } from 'node:timers/promises';
import { request } from 'undici';
import { conclude, limitTime } from './results/verdict.js';
import { memoryLimitMiB, startHoistway } from './servers/hoistway.js';
import { pageOf, scriptOf, sheetOf, startPlainOrigin, times } from './servers/plain-origin.js';

const [HOSTS, SHEETS, SCRIPTS, VISITORS] = [200, 20, 15, 4];

const files = new Map([
  ...times(SHEETS, (n) => [`/t/${n}.css`, sheetOf(`s${n}`, 600)]),
  ...times(SCRIPTS, (n) => [`/t/${n}.js`, scriptOf(`lib${n}`, 700)]),
]);
const head = [...files.keys()].map((path) =>
  path.endsWith('.js')
    ? `<script src="${path}?ver=1"></script>`
    : `<link rel="stylesheet" href="${path}?ver=1">`,
);
const page = pageOf(
  head.join(''),
  times(300, (n) => `<p class="s1-${n}"><a>Text</a></p>`).join(''),
);

limitTime(5);
const origin = await startPlainOrigin((path) => files.get(path) ?? page);
const hoistway = await startHoistway(origin);

async function view(host) {
  const { headers, body } = await request(hoistway.url, { headers: { host } });
  await body.dump();
  return headers['x-hoistway'];
}

async function eachHost(visit) {
  const hosts = times(HOSTS, (n) => `site-${n}.test`);
  const visitor = async () => {
    while (hosts.length > 0) await visit(hosts.pop());
  };
  await Promise.all(times(VISITORS, visitor));
}

const started = performance.now();
await eachHost(async (host) => {
  while ((await view(host)).includes('pending')) await sleep(50);
});
const [coldFetches, coldSeconds] = [origin.fetches, (performance.now() - started) / 1000];
let whole = 0;
await eachHost(async (host) => {
  const outcome = await view(host);
  whole += Number(outcome === `rewritten; move=${SCRIPTS}; defer=${SHEETS}`);
});

const { peak } = hoistway.memory();
conclude([
  ['to warm all hosts', `${coldFetches} fetches in ${coldSeconds.toFixed(0)} s`],
  ['pages with no blocker left', `${whole} of ${HOSTS}`, whole === HOSTS],
  ['files fetched by warm views', origin.fetches - coldFetches, origin.fetches === coldFetches],
  ['peak memory', `${peak} MiB`, peak < memoryLimitMiB],
]);
