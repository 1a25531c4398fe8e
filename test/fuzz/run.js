// Usage: node test/fuzz/run.js html|css [MINUTES] [SEED]

import fc from 'fast-check';
import { targets } from './targets.js';

const BATCH = 500;
const [name, minutes = 10, firstSeed = Date.now() % 1e9] = process.argv.slice(2);
if (!targets[name]) throw new Error(`Name a target: ${Object.keys(targets).join(' or ')}.`);

const end = Date.now() + minutes * 60_000;
let slowest = 0;
let seed = Number(firstSeed);
for (; Date.now() < end; seed++) {
  const before = process.cpuUsage();
  await fc.assert(targets[name], { seed, numRuns: BATCH });
  slowest = Math.max(slowest, process.cpuUsage(before).user / 1000);
}
const inputs = (seed - firstSeed) * BATCH;
console.log(`${name}: ${inputs} inputs from seed ${firstSeed}, no failure.`);
console.log(`The slowest ${BATCH} took ${Math.round(slowest)} ms of CPU.`);
