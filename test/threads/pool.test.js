import { execFile } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import t from 'tap';
import { readOnThread } from '../../dist/js/thread.js';
import { pool, runOnThread } from '../../dist/threads/pool.js';

const module = new URL('./jobs.js', import.meta.url).href;
const run = (name, job) =>
  runOnThread({ module, name, args: [], lane: 'short', deadlineMs: 30_000, outOf: {}, ...job });
const outOf = { time: 'time', memory: 'memory' };

t.test('a thread starts with the first job, serves the next, and ends when idle', async (t) => {
  t.equal(pool.threads.length, 0);
  t.equal(await run('identify'), await run('identify'));
  while (pool.threads.length > 0) await setTimeout(100);
});

t.test('a hung job is cut off, and the one behind it gets a fresh thread', async (t) => {
  const first = await run('identify');
  const [hung, next] = [run('hang', { deadlineMs: 100, outOf }), run('identify')];
  t.equal(await hung, 'time');
  t.not(await next, first);
  await t.rejects(run('hang', { deadlineMs: 100 }), /hang took over 100 ms/);
});

t.test('a failure is no answer, and spares the jobs behind it', async (t) => {
  for (const name of ['fail', 'crash']) {
    const [failed, next] = [run(name, { outOf }), run('identify')];
    await t.rejects(failed, /It broke/);
    await t.resolves(next);
  }
});

t.test('a job that fills the heap gets its answer for that', async (t) => {
  t.equal(await run('fill', { outOf }), 'memory');
  t.same(await readOnThread([['a;'.repeat(4_000_000), 'classic']]), ['script-too-large']);
});

t.test('the wait for a turn is no part of the deadline', async (t) => {
  const ahead = run('sleep', { args: [1500] });
  t.equal(await run('identify', { deadlineMs: 1000, outOf }), await ahead);
});

t.test('a job that has waited too long fails without running', async (t) => {
  const late = run('identify', { outOf });
  const later = Date.now() + 60_000;
  t.capture(Date, 'now', () => later);
  await t.rejects(late, /No thread came free/);
});

t.test('long jobs hold up no short script, and take no third thread', async (t) => {
  let finished = 0;
  const long = [3000, 0, 0].map((ms) =>
    run('sleep', { args: [ms], lane: 'long' }).then(() => finished++),
  );
  await Promise.all(['a', 'b', 'c'].map((source) => readOnThread([[source, 'classic']])));
  t.strictSame([finished, pool.threads.length], [0, 2]);
  await Promise.all(long);
});

t.test('a process waits for a job, but not for an idle thread', async (t) => {
  const program = `
    const { readOnThread } = await import('${import.meta.resolve('../../dist/js/thread.js')}');
    const { pool } = await import('${import.meta.resolve('../../dist/threads/pool.js')}');
    const [read] = await readOnThread([['{', 'classic']]);
    process.on('beforeExit', () => console.log(read, pool.threads.length));`;
  const args = ['--input-type=module', '-e', program];
  t.equal((await promisify(execFile)(process.execPath, args)).stdout, 'malformed 1\n');
});
