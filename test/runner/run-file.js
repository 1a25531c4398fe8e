/**
 * Runs one test file under plain Node. tap's own command adds module loaders, for a coverage that
 * nobody reads, to each file and to each process and thread that it starts: a second apiece.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Parser } from 'tap-parser';

/** Time for a file that has been told to stop to say where it was, and to end its servers. */
const GRACE_MS = 10_000;

function signalGroup({ pid }, signal) {
  try {
    process.kill(-pid, signal);
  } catch {
    // All of the group have ended, or the system has no groups.
  }
}

function faultOf({ ok, count, plan }, { skip, todo }, { status, signal }) {
  if (signal) return `was ended by ${signal}`;
  if (!ok) return 'failed';
  if (status !== 0) return `exited with ${status}`;
  if (count === 0 || plan.skipAll) return 'ran no test';
  return skip + todo > 0 ? 'skipped a test' : undefined;
}

/** Gives the file's `fault` in words if it has one, its `counts` of assertions, and its output. */
export async function runFile(file, { timeoutS, signal: interruption }) {
  const started = performance.now();
  const child = spawn(process.execPath, [file], {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, TAP: '1', TAP_FAIL_SKIP: '1', TAP_TIMEOUT: String(timeoutS) },
    // In a group of its own, so that what it leaves behind can be ended.
    detached: process.platform !== 'win32',
  });

  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  }
  const parser = new Parser();
  const counts = { pass: 0, fail: 0, skip: 0, todo: 0 };
  for (const kind of Object.keys(counts)) parser.on(kind, () => counts[kind]++);

  const timers = [];
  function stop(signal) {
    child.kill(signal);
    timers.push(setTimeout(() => child.kill('SIGKILL'), GRACE_MS));
  }
  const interrupt = () => stop('SIGTERM');
  interruption.addEventListener('abort', interrupt);
  // The file has a timer of its own, which an endless loop or a forgotten socket defeats.
  timers.push(setTimeout(() => stop('SIGALRM'), timeoutS * 1000 + GRACE_MS));
  child.once('exit', () => signalGroup(child, 'SIGKILL'));

  const [status, signal] = await once(child, 'close');
  interruption.removeEventListener('abort', interrupt);
  timers.forEach(clearTimeout);
  parser.end(output.stdout);
  const fault = faultOf(parser.results, counts, { status, signal });
  return { fault, counts, seconds: (performance.now() - started) / 1000, ...output };
}
