import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { launch } from '../cli/command.js';

/** Linux's processes whose environment or arguments name the folder. */
function processesOf(folder) {
  const names = (pid, part) => {
    try {
      return readFileSync(`/proc/${pid}/${part}`, 'latin1').includes(folder);
    } catch {
      return false;
    }
  };
  if (process.platform !== 'linux') return [];
  return readdirSync('/proc').filter((pid) => names(pid, 'cmdline') || names(pid, 'environ'));
}

/** Runs a command in an empty folder, sends it the signal once `isTime(stderr)`, and asserts that nothing is left. */
export async function assertStops(t, args, signal, isTime, env) {
  // A test's own folder has too long a name for Chromium's socket.
  const folder = mkdtempSync(join(tmpdir(), 'stop'));
  const { child, ended } = launch(t, args, { cwd: folder, env: { ...env, TMPDIR: folder } });
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  let said = '';
  child.stderr.on('data', (text) => (said += text));
  while (!isTime(said) && child.exitCode === null) await sleep(20);
  child.kill(signal);

  const { stderr } = await ended;
  t.equal(child.signalCode, signal);
  t.same(
    stderr.split('\n').filter((line) => !/^(Fetching |$)| left\)$/.test(line)),
    [`hoistway: Stopped by ${signal}. No file was written.`],
  );
  for (let tries = 0; tries < 500 && processesOf(folder).length > 0; tries++) await sleep(20);
  t.same(processesOf(folder), [], 'no process is left');
  t.same(readdirSync(folder), [], 'no file is left');
}
