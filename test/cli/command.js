import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export const FREE_PORTS = ['--host', '127.0.0.1', '--port', '0', '--admin-port', '0'];

/** Runs the command, or another `program`, until it ends or the test does. */
export function launch(t, args, { env, cwd, program = [process.execPath, MAIN] } = {}) {
  const [file, ...leading] = program;
  const child = spawn(file, [...leading, ...args], {
    cwd,
    env: { PATH: process.env.PATH, ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  }
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
  t.teardown(async () => {
    child.kill('SIGKILL');
    await ended;
  });

  /** The next line of standard output that holds `text`. */
  async function line(text) {
    for (let next = await lines.next(); !next.done; next = await lines.next()) {
      if (next.value.includes(text)) return next.value;
    }
    throw new Error(`ended without printing "${text}": ${(await ended).stderr}`);
  }
  return { child, ended, line };
}
