/** The real command, as a child process on loopback. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '../../test/e2e/wordpress/daemon.js';

const main = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export const memoryLimitMiB = 256;

export async function startHoistway(origin, { port, env } = {}) {
  port ??= await freePort();
  const adminPort = await freePort();
  const flags = ['--origin', origin.url, '--host', '127.0.0.1', '--port', port];
  const child = spawn(process.execPath, [main, ...flags, '--admin-port', adminPort], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  const exited = once(child, 'exit').finally(() => process.off('exit', kill));
  const isRunning = () => child.exitCode === null && child.signalCode === null;

  const isReady = () =>
    fetch(`http://127.0.0.1:${adminPort}/readyz`).then(
      ({ ok }) => ok,
      () => false,
    );
  const deadline = Date.now() + 30_000;
  while (!(await isReady())) {
    if (!isRunning() || Date.now() > deadline) throw new Error('Hoistway did not start');
    await sleep(50);
  }

  let peak = 0;
  return {
    url: `http://127.0.0.1:${port}`,
    port,
    isRunning,
    /** Resident memory in MiB. Without /proc, the peak is only that of the readings taken. */
    memory() {
      const { now, highest = now } = residentKiB(child.pid);
      peak = Math.max(peak, highest);
      return { now: Math.round(now / 1024), peak: Math.round(peak / 1024) };
    },
    /** Resolves to the exit status. */
    async stop() {
      child.kill('SIGTERM');
      return (await exited)[0];
    },
  };
}

function residentKiB(pid) {
  if (!existsSync('/proc/self/status')) {
    return { now: Number(execFileSync('ps', ['-o', 'rss=', '-p', pid], { encoding: 'utf8' })) };
  }
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const field = (name) => Number(new RegExp(`${name}:\\s*(\\d+)`).exec(status)[1]);
  return { now: field('VmRSS'), highest: field('VmHWM') };
}
