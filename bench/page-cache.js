/** Hits beside nginx's and Varnish's, each on one core, and then a crawl. See docs/benchmarks.md. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { request } from 'undici';
import { startSite } from '../demo/site.js';
import { freePort, startDaemon } from '../test/e2e/wordpress/daemon.js';
import { median } from './results/figures.js';
import { conclude, limitTime } from './results/verdict.js';
import { memoryLimitMiB, startHoistway } from './servers/hoistway.js';
import { startBalancer } from './servers/nginx.js';
import { pageOf, startPlainOrigin, times } from './servers/plain-origin.js';
import { pin } from './servers/processes.js';
import { load } from './throughput/load.js';

const [ROUNDS, SECONDS, CRAWLED, WANTED] = [5, 2, 100_000, 50];
const env = { HOISTWAY_PAGE_CACHE_ENABLED: 'true' };

/** Usage: npm run bench:cache -- [URL ORIGIN]. Without them, the sample site's home page. */
const [page, address] = process.argv.slice(2);
const url = new URL(page ?? 'http://site.test/');
const headers = {
  host: url.host,
  'x-forwarded-proto': url.protocol.slice(0, -1),
  accept: 'text/html',
  'accept-encoding': 'gzip',
};

async function view(server, path) {
  const response = await request(server.url + path, { headers });
  await response.body.dump();
  return response.headers;
}

/** It serves from a child process, which is the one that is measured. */
async function startVarnish(backend) {
  const [port, folder] = [await freePort(), mkdtempSync(join(tmpdir(), 'hoistway-varnish-'))];
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const args = ['-F', '-j', 'none', '-n', folder, '-a', `127.0.0.1:${port}`, '-t', 600];
  const daemon = await startDaemon('varnishd', [...args, '-b', `127.0.0.1:${backend}`], {
    host: '127.0.0.1',
    port,
  });
  const server = { url: `http://127.0.0.1:${port}` };
  await view(server, url.pathname);
  return {
    ...server,
    pid: readFileSync(`/proc/${daemon.pid}/task/${daemon.pid}/children`, 'utf8').trim(),
  };
}

async function hits() {
  const origin = address ? { url: address } : await startSite();
  const hoistway = await startHoistway(origin, { env });
  while (!/^rewritten(?!.*pending)/.test((await view(hoistway, url.pathname))['x-hoistway']))
    await sleep(200);
  // The rivals store Hoistway's answer, so all three send the same bytes.
  const caching = `sendfile on; proxy_cache_path cache keys_zone=pages:1m;
    proxy_cache pages; proxy_cache_valid 10m; proxy_buffer_size 8k; proxy_buffers 8 8k;`;
  const nginx = await startBalancer([hoistway.port], caching, headers['x-forwarded-proto']);
  const servers = { hoistway, nginx, varnish: await startVarnish(hoistway.port) };
  pin(process.pid, `1-${availableParallelism() - 1}`);
  for (const { pid } of Object.values(servers)) pin(pid, '0');

  const isRight = (all) => all.some((value) => value.startsWith('Hoistway; hit'));
  const run = (name, seconds) =>
    load(servers[name], { nextPath: () => url.pathname, headers, isRight }, seconds);
  const runs = { hoistway: [], nginx: [], varnish: [] };
  for (const name in runs) await run(name, name === 'hoistway' ? 4 * SECONDS : 1);
  for (let round = 0; round < ROUNDS; round++)
    for (const name in runs) runs[name].push(await run(name, SECONDS));
  await hoistway.stop();

  const rate = (name) => median(runs[name].map((one) => one.perCpuSecond));
  const wrong = Object.values(runs)
    .flat()
    .reduce((sum, one) => sum + one.wrong, 0);
  const ratio = rate('hoistway') / rate('nginx');
  return [
    ...Object.keys(runs).map((name) => [
      `${name}: hits a CPU second`,
      `${rate(name).toFixed(0)}, of ${runs[name][0].kilobytes.toFixed(1)} KB`,
    ]),
    ["Hoistway's over nginx's", ratio.toFixed(2), ratio >= 0.35],
    ['wrong answers', wrong, wrong === 0],
  ];
}

async function crawl() {
  const text = (path) => times(60, (n) => `<p>${path} ${(n * 7919).toString(36).repeat(20)}</p>`);
  const origin = await startPlainOrigin((path) => pageOf('', text(path).join('')));
  const hoistway = await startHoistway(origin, { env });
  let [next, lost] = [0, 0];
  async function visit() {
    for (const path of times(WANTED, (n) => `/wanted/${n}`))
      lost += Number(!(await view(hoistway, path))['cache-status'].includes('hit') && next > 0);
  }
  await visit();
  await visit();
  async function crawler() {
    // Between two visits it asks for more pages than fit.
    while (next < CRAWLED) await (++next % 25_000 ? view(hoistway, `/crawled/${next}`) : visit());
  }
  await Promise.all(times(16, crawler));
  const { peak } = hoistway.memory();
  return [
    [`pages in demand that a crawl of ${CRAWLED} pushed out`, lost, lost === 0],
    ['peak memory in the crawl', `${peak} MiB`, peak < memoryLimitMiB + 64],
  ];
}

limitTime(15);
conclude([...(await hits()), ...(await crawl())]);
