/** WebKitGTK over WebDriver, on a display of its own. It is the nearest thing to Safari on Linux. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { findProgram } from '../wordpress/programs.js';

export const findWebKit = () => findProgram('WebKitWebDriver');

async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** All but loopback goes to `proxy`, which by default is not there. */
export async function startWebKit(t, { proxy = '127.0.0.1:9' } = {}) {
  const home = await mkdtemp(join(tmpdir(), 'hoistway-webkit-'));
  // Without -noreset the display restarts when its last client leaves, and may refuse the next.
  const screen = '-displayfd 1 -noreset -nolisten tcp -screen 0 1400x1000x24'.split(' ');
  const display = spawn(findProgram('Xvfb'), screen, { stdio: ['ignore', 'pipe', 'ignore'] });
  const [number] = await once(display.stdout, 'data');
  const port = await freePort();
  const driver = spawn(findWebKit(), [`--port=${port}`], {
    stdio: 'ignore',
    env: {
      PATH: process.env.PATH,
      HOME: home,
      DISPLAY: `:${parseInt(number)}`,
      NO_AT_BRIDGE: '1',
      WEBKIT_DISABLE_COMPOSITING_MODE: '1',
    },
  });

  let base = `http://127.0.0.1:${port}/session`;
  async function command(path, body, method = 'POST') {
    const response = await fetch(base + path, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  }
  t.teardown(async () => {
    await command('', undefined, 'DELETE').catch(() => undefined);
    for (const child of [driver, display]) if (child.kill()) await once(child, 'exit');
    await rm(home, { recursive: true, force: true, maxRetries: 5 });
  });

  const isUp = () => fetch(`http://127.0.0.1:${port}/status`).catch(() => false);
  while (driver.exitCode === null && !(await isUp())) await setTimeout(50);
  const alwaysMatch = {
    pageLoadStrategy: 'none',
    proxy: { proxyType: 'manual', httpProxy: proxy, sslProxy: proxy, noProxy: ['127.0.0.1'] },
  };
  base += `/${(await command('', { capabilities: { alwaysMatch } })).sessionId}`;

  const evaluate = (read, ...args) =>
    command('/execute/sync', { script: `return (${read})(...arguments)`, args });

  /** Waits until a function gives true in the page, which may be replaced meanwhile. */
  async function until(condition, ...args) {
    const deadline = Date.now() + 30_000;
    while (!(await evaluate(condition, ...args).catch(() => false))) {
      if (Date.now() > deadline) throw new Error(`WebKit never got to ${condition}`);
      await setTimeout(10);
    }
  }

  async function navigate(path, body, isAwaited) {
    await evaluate(() => (window.isLeft = true));
    await command(path, body);
    await until(() => !window.isLeft);
    if (isAwaited) await until(() => document.readyState === 'complete');
  }

  return {
    evaluate,
    until,
    goto: (url, { isAwaited = true } = {}) => navigate('/url', { url }, isAwaited),
    reload: () => navigate('/refresh', {}, true),
  };
}
