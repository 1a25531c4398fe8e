import { availableParallelism } from 'node:os';
import { runFile } from './run-file.js';

/** On a large machine, memory for the browsers would run out before the processors do. */
const MAX_JOBS = 8;

const PASSED = /^ *(ok \d+(?!.* # (SKIP|TODO))( .*)?|1\.\.\d+)\n/gm;
const EMPTIED_HEADING = /^( *)# Subtest: .*\n(?!\1 )/gm;

/** What is left of a file's TAP without the assertions and subtests that passed. */
function failuresIn(tap) {
  let [before, text] = ['', tap.replace(PASSED, '')];
  while (text !== before) [before, text] = [text, text.replace(EMPTIED_HEADING, '')];
  return text;
}

function report(file, { fault, seconds, stdout, stderr }) {
  const time = `${seconds.toFixed(1).padStart(6)} s`;
  console.log(fault ? `FAIL ${time}  ${file} ${fault}` : `pass ${time}  ${file}`);
  if (fault) console.log(failuresIn(stdout));
  if (stderr) console.log(stderr.trimEnd());
}

/**
 * Runs test files side by side, then one by one those that `needsQuiet` picks. It prints each
 * file's result in one piece, and sets the exit code.
 */
export async function runSuite(files, { timeoutS, needsQuiet = () => false }) {
  const interruption = new AbortController();
  const { signal } = interruption;
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => interruption.abort());

  const total = { pass: 0, fail: 0 };
  const passed = new Set();
  async function work(queue) {
    while (queue.length > 0 && !signal.aborted) {
      const file = queue.shift();
      const result = await runFile(file, { timeoutS, signal });
      report(file, result);
      for (const kind of Object.keys(total)) total[kind] += result.counts[kind];
      if (!result.fault) passed.add(file);
    }
  }

  // Most files wait for part of their time, and the one job more uses the core that they leave idle.
  const jobs = Math.floor(process.env.JOBS) || Math.min(availableParallelism() + 1, MAX_JOBS);
  const shared = files.filter((file) => !needsQuiet(file));
  await Promise.all(Array.from({ length: jobs }, () => work(shared)));
  await work(files.filter(needsQuiet));

  const others = files.filter((file) => !passed.has(file));
  console.log(`\nAsserts: ${total.pass} pass, ${total.fail} fail`);
  console.log(`Files:   ${files.length - others.length} of ${files.length} pass`);
  for (const file of others) console.log(`Not passed: ${file}`);
  process.exitCode = others.length === 0 && files.length > 0 ? 0 : 1;
}
