/** The real command, as a child process on loopback. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '../../test/e2e/wordpress/daemon.js';
import { memoryOf } from './processes.js';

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
    if (!isRunning() || Date.now() > deadline) {
      kill();
      throw new Error('Hoistway did not start');
    }
    await sleep(50);
  }

  return {
    url: `http://127.0.0.1:${port}`,
    port,
    isRunning,
    pid: child.pid,
    memory: () => memoryOf(child.pid),
    /** Resolves to the exit status. */
    async stop() {
      child.kill('SIGTERM');
      return (await exited)[0];
    },
  };
}
