import { execFile } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import t from 'tap';
import { FREE_PORTS, launch } from '../cli/command.js';
import { exampleOf } from '../support/examples.js';
import { request, startOrigin } from '../support/servers.js';

const root = join(import.meta.dirname, '../..');
const copy = t.testdir();
for (const name of ['src', 'package.json', 'tsconfig.json'])
  cpSync(join(root, name), join(copy, name), { recursive: true });
symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));

mkdirSync(join(copy, 'src/features/ping'));
for (const name of ['settings', 'feature', 'running']) {
  const file = `src/features/ping/${name}.ts`;
  writeFileSync(join(copy, file), exampleOf('architecture.md', file));
}
const [, ...added] = exampleOf('architecture.md', 'src/features/list.ts').trim().split('\n');
appendFileSync(join(copy, 'src/features/list.ts'), added.join('\n'));

async function start(t, env) {
  const origin = await startOrigin(t, {});
  const program = [process.execPath, join(copy, 'dist/cli/main.js')];
  const { line } = launch(t, ['--origin', origin.url, ...FREE_PORTS], { env, program });
  const urls = JSON.parse(await line('listening'));
  const [proxy, admin] = [{ url: urls.proxy }, { url: urls.admin }];
  return {
    ping: await request(proxy, '/_hoistway/v1/ping'),
    metrics: (await request(admin, '/metrics')).text,
    status: (await request(admin, '/')).text,
  };
}

t.test("the docs' feature is one folder and one line, and compiles under strict", async (t) => {
  t.equal(added.length, 1);
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const built = promisify(execFile)(process.execPath, [tsc, '--project', copy]);
  t.equal((await built.catch((error) => error)).stdout, '');
});

t.test('turned on, it has its setting, route, metric and panel', async (t) => {
  const env = { HOISTWAY_PING_ENABLED: 'true', HOISTWAY_PING_TEXT: 'hello' };
  const { ping, metrics, status } = await start(t, env);
  t.match(ping, { status: 200, text: 'hello\n', headers: { 'x-hoistway': 'ping' } });
  t.match(metrics, /^hoistway_pings_total 1$/m);
  t.match(metrics, /^hoistway_requests_total\{outcome="ping"\} 1$/m);
  t.match(status, /<summary><h2>Pings<\/h2><\/summary>\s*<p>Answered: 1</);
});

t.test('left off, it has none of them', async (t) => {
  const { ping, metrics, status } = await start(t, {});
  t.equal(ping.status, 404);
  t.notMatch(metrics, /pings|"ping"/);
  t.notMatch(status, 'Pings');
});
