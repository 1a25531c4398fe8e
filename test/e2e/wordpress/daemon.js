import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { requireProgram } from './programs.js';

const START_TIMEOUT_MS = 60_000;
const LOG_TAIL = 4000;

/** Below the range from which systems give ports to clients, and to servers that ask for any. */
const PORTS = { first: 20_000, pairs: 5000 };

async function listenAt(port) {
  const server = createServer((socket) => socket.destroy()).listen(port, '127.0.0.1');
  try {
    await once(server, 'listening');
    return server.unref();
  } catch (error) {
    if (error.code !== 'EADDRINUSE') throw error;
    return undefined;
  }
}

/**
 * A port that stays free until a server is started on it, whatever other tests run meanwhile. The
 * port after it is held until this process ends, which tells them that the pair is taken.
 */
export async function freePort() {
  for (;;) {
    const port = PORTS.first + 2 * randomInt(PORTS.pairs);
    const trial = (await listenAt(port + 1)) && (await listenAt(port));
    if (!trial) continue;
    await once(trial.close(), 'close');
    return port;
  }
}

async function accepts(address) {
  const socket = connect(address);
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

/** Runs a server until it accepts connections at `address`, and gives its `pid` and a way to `stop` it. */
export async function startDaemon(name, args, address, signal = 'SIGTERM', env = {}) {
  const child = spawn(name.includes('/') ? name : requireProgram(name), args, {
    stdio: ['ignore', 'ignore', 'pipe'],
    env: { ...process.env, ...env },
  });
  let log = '';
  child.stderr.on('data', (chunk) => (log = (log + chunk).slice(-LOG_TAIL)));

  const kill = () => child.kill(signal);
  // Ahead of the handler that removes the server's files, which may throw.
  process.prependOnceListener('exit', kill);
  const exited = once(child, 'exit');
  async function stop() {
    process.off('exit', kill);
    kill();
    await exited;
  }

  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!(await accepts(address))) {
    if (child.exitCode !== null || child.signalCode || Date.now() > deadline) {
      await stop();
      throw new Error(`${name} did not start:\n${log}`);
    }
    await sleep(25);
  }
  return { pid: child.pid, stop };
}
