import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { startSite } from '../../demo/site.js';
import { FREE_PORTS, launch } from './command.js';

const site = await startSite();
t.teardown(() => site.close());
const serving = ['--origin', site.url, ...FREE_PORTS];

t.test('serves pages and health on the addresses that it logs', async (t) => {
  const { line } = launch(t, serving, { env: { HOISTWAY_CACHE_WAIT_MS: '30000' } });
  const { proxy, admin, ...rest } = JSON.parse(await line('listening'));
  t.match(rest, { level: 'info', msg: 'listening', origin: site.url });
  const page = await fetch(proxy);
  t.match(page.headers.get('x-hoistway'), /^rewritten/);
  t.match(await page.text(), /<style data-hoistway="blocks"/);
  t.equal((await fetch(`${admin}/healthz`)).status, 200);
  t.equal((await fetch(`${proxy}/healthz`)).status, 404, 'the public path stays the site’s');
});

t.test('logs readable lines when asked to', async (t) => {
  const { line } = launch(t, serving, { env: { HOISTWAY_LOG_FORMAT: 'pretty' } });
  t.match(await line('listening'), /^\[[\d:.]+\] INFO: listening .*http:\/\/127\.0\.0\.1:\d+/);
});

t.test('finishes a request in flight on SIGTERM, and exits with 0', async (t) => {
  const origin = createServer().listen(0, '127.0.0.1');
  await once(origin, 'listening');
  t.teardown(() => origin.close());
  const url = `http://127.0.0.1:${origin.address().port}`;
  const { child, line, ended } = launch(t, ['--origin', url, ...FREE_PORTS]);
  const pending = fetch(JSON.parse(await line('listening')).proxy);
  const [, response] = await once(origin, 'request');
  child.kill('SIGTERM');
  await line('stopping');
  response.end('whole');
  t.equal(await (await pending).text(), 'whole');
  t.match(await ended, { status: 0 });
});

for (const flag of ['--port', '--admin-port']) {
  t.test(`a ${flag} in use gives one line with the mend`, async (t) => {
    const { status, stderr } = await launch(t, [...serving, flag, new URL(site.url).port]).ended;
    t.equal(status, 1);
    t.match(stderr, new RegExp(`^hoistway: Cannot listen .* in use.* with ${flag} or .*\n$`));
  });
}

t.test('a wrong setting or flag gives one line', async (t) => {
  t.match(await launch(t, []).ended, { status: 1, stderr: /^hoistway: origin is not set.*\n$/ });
  t.match(await launch(t, ['--orign', site.url]).ended, {
    status: 1,
    stderr: /^hoistway: .*Did you mean --origin.*\n$/,
  });
});

t.test('prints the package’s version', async (t) => {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url)));
  t.same(await launch(t, ['--version']).ended, { status: 0, stdout: `${version}\n`, stderr: '' });
});

t.test(
  'the built command can be run by a link to it, as after an upgrade of a clone',
  async (t) => {
    const program = [fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))];
    t.equal((await launch(t, ['--version'], { program }).ended).status, 0);
  },
);
