/** Thirty sites on three origins behind one process, reloaded a hundred times under load. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import autocannon from 'autocannon';
import { conclude, limitTime } from './results/verdict.js';
import { startHoistway } from './servers/hoistway.js';
import { pageOf, scriptOf, sheetOf, startPlainOrigin, times } from './servers/plain-origin.js';

limitTime(5);
const dir = mkdtempSync(join(tmpdir(), 'hoistway-sites-'));
process.once('exit', () => rmSync(dir, { recursive: true }));

/** Each site has eight sheets and two scripts of its own, and as many that all have. */
function bodyOf(origin, path) {
  const name = path.replace(/\W/g, '');
  if (path.endsWith('.css')) return sheetOf(name, 300);
  if (path.endsWith('.js')) return scriptOf(name, 500);
  const head = [path.split('/')[1], 'all'].flatMap((owner) => [
    ...times(8, (n) => `<link rel="stylesheet" href="/${owner}-${n}.css">`),
    ...times(2, (n) => `<script src="/${owner}-${n}.js"></script>`),
  ]);
  return pageOf(
    head.join(''),
    `<p>From ${origin}</p>${times(300, (n) => `<p>Text ${n}</p>`).join('')}`,
  );
}
const origins = await Promise.all(times(3, (n) => startPlainOrigin((path) => bodyOf(n, path))));

const file = join(dir, 'hoistway.yaml');
function write(round) {
  const sites = times(30, (n) => ({
    hosts: [`site${n}.test`],
    origin: origins[n % 3].url,
    pageCache: { enabled: n % 2 === 0 },
    keep: [`.round-${round}`],
  }));
  writeFileSync(file, JSON.stringify({ sites }));
}
write(0);
const hoistway = await startHoistway(origins[0], { env: { HOISTWAY_CONFIG: file } });

let [wrong, rewritten] = [0, 0];
const requests = times(150, (n) => ({
  path: `/site${n % 30}/page${n}`,
  headers: { host: `site${n % 30}.test` },
  onResponse(status, body) {
    wrong += Number(status !== 200 || !body.includes(`From ${n % 3}`));
    rewritten += Number(body.includes('data-hoistway'));
  },
}));
let load;
const ended = new Promise((resolve) => {
  load = autocannon(
    { url: hoistway.url, connections: 16, duration: 200, requests },
    (_error, result) => resolve(result),
  );
});
await sleep(10_000);
for (let round = 1; round <= 100; round++) {
  write(round);
  process.kill(hoistway.pid, 'SIGHUP');
  await sleep(300);
}
load.stop();
const {
  errors,
  requests: { total },
} = await ended;
const { peak } = hoistway.memory();
conclude([
  ['requests; of those rewritten', `${total}; ${rewritten}`, rewritten > total / 2],
  ['lost or wrong, over 100 reloads', errors + wrong, errors + wrong === 0],
  ['peak memory', `${peak} MiB`, peak < 512],
]);
