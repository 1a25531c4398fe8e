/** Hoistway beside nginx with gzip and the bare proxy, each on one core. See docs/benchmarks.md. */
import { availableParallelism } from 'node:os';
import { freePort, startDaemon } from '../test/e2e/wordpress/daemon.js';
import { readArguments } from './arguments.js';
import { headersFor } from './recording/ask.js';
import { readRecording } from './recording/folder.js';
import { startReplay } from './recording/replay.js';
import { recordTestSite } from './recording/test-site.js';
import { median, printTable } from './results/figures.js';
import { conclude, limitTime } from './results/verdict.js';
import { memoryLimitMiB, startHoistway } from './servers/hoistway.js';
import { startBalancer } from './servers/nginx.js';
import { memoryOf, pin } from './servers/processes.js';
import { cases } from './throughput/cases.js';
import { compare, measureStart } from './throughput/compare.js';

const USAGE = `Usage: npm run bench -- [options]

  --recording DIR  Made by bench:record; may be repeated. Default: the test WordPress in two themes.
  --cases A,B      Of ${Object.keys(cases).join(', ')}. Default: all.
  --rounds N       Turns of each server in a case. Default: 7, or 3 with several recordings.
  --seconds N      The length of a turn. Hoistway warms up for four times that. Default: 2.`;

const BROWSER = {
  accept: 'text/html,application/xhtml+xml,*/*;q=0.8',
  'accept-encoding': 'gzip, deflate, br, zstd',
  'sec-fetch-dest': 'document',
};
const COLUMNS = [
  ['Pages/CPU s', 'perCpuSecond', 0],
  ['Pages/s', 'rate', 0],
  ['Core used', 'busy', 2],
  ['p50 ms', 'p50', 1],
  ['p99 ms', 'p99', 1],
  ['KB sent', 'kilobytes', 1],
];

async function startBareProxy(origin) {
  const port = await freePort();
  const script = `${import.meta.dirname}/servers/bare-proxy.js`;
  const daemon = await startDaemon('node', [script, origin.url, port], { host: '127.0.0.1', port });
  return { ...daemon, url: `http://127.0.0.1:${port}` };
}

const starters = {
  // The first view of a page waits for all its files, so that it shows the whole rewrite.
  // None passes through for the queue, which this load is meant to fill.
  hoistway: (replay) =>
    startHoistway(replay, {
      env: { HOISTWAY_CACHE_WAIT_MS: 30_000, HOISTWAY_TIMEOUTS_QUEUE_MS: 30_000 },
    }),
  nginx: (replay) => startBalancer([new URL(replay.url).port], 'gzip on; gzip_comp_level 6;'),
  bare: startBareProxy,
};

/** The server gets the first core, and this process the others. */
async function start(name, replay) {
  // A child inherits its parent's cores, and Node sizes its thread pools by them.
  pin(process.pid, `0-${cores - 1}`);
  const server = await starters[name](replay);
  pin(server.pid, '0');
  pin(process.pid, `1-${cores - 1}`);
  return server;
}

const { values: options, refuse } = readArguments(USAGE, {
  recording: { type: 'string', multiple: true },
  cases: { type: 'string', default: Object.keys(cases).join() },
  rounds: { type: 'count' },
  seconds: { type: 'seconds', default: 2 },
});
const chosen = options.cases.split(',');
for (const name of chosen) if (!Object.hasOwn(cases, name)) refuse(`There is no case "${name}".`);
const cores = availableParallelism();
if (cores < 2) throw new Error('The benchmark needs two cores.');

limitTime(30);
const recordings =
  options.recording?.map(readRecording) ??
  (await recordTestSite(chosen.includes('crawl') ? {} : { pages: 1 }));
const { seconds, rounds = recordings.length > 1 ? 3 : 7 } = options;
console.log(`Node ${process.versions.node}. Medians of ${rounds} rounds of ${seconds} s.`);

const table = [];
const checks = [];
for (const recording of recordings) {
  const replay = await startReplay(recording);
  const servers = {};
  for (const name in starters) servers[name] = await start(name, replay);
  const headers = { ...headersFor(recording.site), ...BROWSER };
  const check = (what, ...rest) => checks.push([`${recording.name}: ${what}`, ...rest]);
  let [wrong, freshPeak] = [0, 0];

  for (const name of chosen) {
    const played = cases[name](recording);
    const { rival, target, subject } = played;
    console.log(`${recording.name}, ${name}: ${subject}`);
    const result = await compare(servers, replay, played, { headers, rounds, seconds });
    const { runs, ratio, ratios, size } = result;
    for (const [side, all] of Object.entries(runs)) {
      const middle = ([, key, digits]) => median(all.map((run) => run[key])).toFixed(digits);
      table.push([recording.name, name, side, ...COLUMNS.map(middle)]);
    }
    const range = [Math.min(...ratios), Math.max(...ratios)].map((end) => end.toFixed(2));
    check(
      `${name}, over ${rival}${target ? ` (target ${target})` : ''}`,
      `${ratio.toFixed(2)} (${range.join(' to ')})`,
      target && ratio >= target,
    );
    if (target) check(`${name}, size over gzip level 6`, size.toFixed(2), size <= 1.1);
    wrong += result.wrong;
    if (!target) continue;

    const fresh = await start('hoistway', replay);
    const first = await measureStart(fresh, replay, played, { headers, seconds });
    freshPeak = Math.max(freshPeak, memoryOf(fresh.pid).peak);
    await fresh.stop();
    const rivals = median(runs[rival].map((run) => run.perCpuSecond));
    check(
      `${name}, a new process's first ${first.seconds} s`,
      (first.perCpuSecond / rivals).toFixed(2),
    );
    wrong += first.wrong;
  }

  const peak = Math.max(freshPeak, memoryOf(servers.hoistway.pid).peak);
  const missing = [...replay.missing];
  for (const path of missing) console.error(`Not recorded: ${path}`);
  check('responses that failed or were not as expected', wrong, wrong === 0);
  check('files asked for and not recorded', missing.length, missing.length === 0);
  check('peak memory of Hoistway', `${peak} MiB`, peak < memoryLimitMiB);
  await Promise.all([replay, ...Object.values(servers)].map((server) => server.stop()));
}

printTable(['Site', 'Case', 'Server', ...COLUMNS.map(([heading]) => heading)], table);
conclude(checks);
