import { join } from 'node:path';
import t from 'tap';
import { launch } from '../cli/command.js';

const program = [process.execPath, join(import.meta.dirname, '../run.js')];

/** Runs a folder of test files, given by name. */
function runAll(t, sources) {
  const files = Object.entries(sources).map(([name, code]) => [`${name}.test.js`, code]);
  return launch(t, [t.testdir(Object.fromEntries(files))], { program, env: { JOBS: '2' } }).ended;
}

const withTap = (code) => `import t from 'tap'; ${code}`;
const PASSED = `console.log('ok 1\\n1..1');`;

t.test('each way for a file to go wrong fails the run, and is shown', async (t) => {
  const faulty = {
    fails: withTap(`t.test('sums', async (t) => { t.pass('the good'); t.equal(1, 2, 'the bad') })`),
    skips: withTap(`t.test('outer', async (t) => { t.pass(); t.skip('inner') })`),
    postpones: `console.log('ok 1 # TODO\\n1..1')`,
    empty: '',
    unfinished: `console.log('ok 1')`,
    throws: `${PASSED} throw new Error('Broken')`,
    killed: `${PASSED} process.kill(process.pid, 'SIGKILL')`,
  };
  const { status, stdout } = await runAll(t, { ...faulty, sound: PASSED });
  t.equal(status, 1);
  const named = [...stdout.matchAll(/^Not passed: .*\/(\w+)\.test\.js$/gm)].map(([, name]) => name);
  t.strictSame(named, Object.keys(faulty).sort());
  t.match(stdout, /# Subtest: sums\n +not ok 2 - the bad/);
  t.match(stdout, 'Error: Broken');
});

t.test('a run without a file fails', async (t) => {
  t.equal((await runAll(t, {})).status, 1);
});

t.test('a process that a file leaves behind is ended', async (t) => {
  // It shares the file's output, so the run could not end while it lived.
  const { status } = await runAll(t, {
    leaves: `import { spawn } from 'node:child_process';
      spawn(process.execPath, ['-e', 'setTimeout(() => {}, 200_000)'], { stdio: 'inherit' }).unref();
      ${PASSED}`,
  });
  t.equal(status, 0);
});
