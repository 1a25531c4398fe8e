/**
 * Paint times over real TCP, from the origin, through Hoistway and from any rivals, in turn.
 * Usage: node bench/vitals.js --help
 *
 * Chromium → slow link → nginx │ Unix socket → relay → side
 *      a network namespace     │ this machine's network
 */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { prepareBrowser } from './vitals/visits/browser.js';
import { describeError } from './vitals/errors.js';
import { readFont } from './vitals/network/font-file.js';
import { startFront } from './vitals/network/front.js';
import { measure } from './vitals/visits/measure.js';
import { startNamespace } from './vitals/network/namespace.js';
import { readOptions, USAGE } from './vitals/options.js';
import { chartOf, printTables, summarize } from './vitals/report.js';
import { startSides } from './vitals/sides/sides.js';
import { startStandIns } from './vitals/network/stand-ins.js';
import { startTestSite } from './vitals/test-site.js';

const started = [];

function own(server) {
  started.push(server);
  return server;
}

function fail(error) {
  console.error(describeError(error));
  process.exitCode = 1;
}

async function startRig({ rtt, mbit, nginx, php, font: fontFile, hosts }) {
  const dir = mkdtempSync(join(tmpdir(), 'hoistway-vitals-'));
  process.once('exit', () => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  const font = readFont(fontFile);
  const namespace = own(await startNamespace({ rtt, mbit }));
  const { socket: standIns, env } = own(
    await startStandIns(join(dir, 'stand-ins.sock'), font, hosts),
  );
  const cachesPages = php === undefined;
  const front = own(await startFront(namespace, { dir, nginx, standIns, cachesPages }));
  const browser = await prepareBrowser(namespace, { dir, spki: front.spki });
  return { dir, env, namespace, front, browser, fontBytes: font.length };
}

/** A page that fails is reported and left out, so that a long run keeps the others. */
async function* timeSite(rig, site, options) {
  await site.prepare?.();
  const { dir, env, front } = rig;
  const sides = await startSides(site, { ...options, dir, env, relaysHints: front.relaysHints });
  try {
    for (const page of site.pages) {
      for (const width of options.widths) {
        console.error(`${page.label}, ${width}`);
        yield await measure(rig, sides, { ...options, ...page, width }).then(summarize, fail);
      }
    }
  } finally {
    await sides.stop();
  }
}

async function run(options) {
  const rig = await startRig(options);
  const testSite = options.sites.length > 0 ? undefined : own(await startTestSite(options.themes));
  const { rtt, mbit, php, runs } = options;
  const versions = {
    ...(testSite && { WordPress: testSite.version }),
    Chromium: rig.browser.version,
    nginx: rig.front.version,
  };
  const { relaysHints } = rig.front;
  const setup = { versions, rtt, mbit, php, runs, relaysHints, fontBytes: rig.fontBytes };
  const conditions = [
    ...Object.entries(versions).map((pair) => pair.join(' ')),
    `${rtt} ms and ${mbit} Mbit/s`,
    php === undefined ? 'pages cached in front' : `${php} ms of PHP`,
  ];
  console.log(`${conditions.join(', ')}. Medians of ${runs}, in ms, with ratios over the origin.`);

  const results = [];
  for (const site of (testSite ?? options).sites) {
    for await (const timed of timeSite(rig, site, options)) {
      results.push(...(timed ?? []));
      if (options.json) writeFileSync(options.json, JSON.stringify({ setup, results }, null, 2));
    }
  }
  printTables(results, options);
  if (options.chart && results.length > 0) writeFileSync(options.chart, chartOf(results));
}

// An interrupted run must still reach the exit handlers that end its servers.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit(1));

try {
  const options = readOptions(process.argv.slice(2));
  if (options.help) console.log(USAGE);
  else await run(options);
} catch (error) {
  fail(error);
} finally {
  for (const server of started.reverse()) await server.stop();
}
