// Runs the image that .ci/image has built, by its own entry point, user and health check.
import { execFileSync, spawnSync } from 'node:child_process';
import t from 'tap';
import { startSite } from '../../demo/site.js';
import { launch } from '../cli/command.js';
import { freePort } from '../e2e/wordpress/daemon.js';

const { IMAGE } = process.env;
if (!IMAGE) throw new Error('Run this through .ci/image.');

const buildah = (...args) => execFileSync('buildah', args, { encoding: 'utf8' }).trim();
const { config } = JSON.parse(buildah('inspect', '--type', 'image', IMAGE)).Docker;
const container = buildah('from', '--pull-never', IMAGE);
const evaluate = (code) => buildah('run', container, '--', 'node', '--print', code);

t.setTimeout(180_000);

t.test('it runs Node 24 as user 1000, without the development dependencies', async (t) => {
  t.match(evaluate('process.version'), /^v24\./);
  t.equal(evaluate('process.getuid()'), '1000');
  for (const name of ['@wordpress/style-engine', 'typescript']) {
    t.equal(evaluate(`fs.existsSync('/app/node_modules/${name}')`), 'false', name);
  }
});

t.test('it rewrites a page, and is healthy until it is stopped', async (t) => {
  const site = await startSite();
  t.teardown(() => site.close());
  const variables = {
    HOISTWAY_ORIGIN: site.url,
    HOISTWAY_HOST: '127.0.0.1',
    HOISTWAY_PORT: 0,
    // It starts only if sharp loads.
    HOISTWAY_CONVERT_ENABLED: true,
    HOISTWAY_ADMIN_PORT: await freePort(),
    HOISTWAY_ADMIN_TOKEN: 'correct-horse-battery',
    HOISTWAY_ADMIN_REQUIRE_TOKEN: true,
    HOISTWAY_CACHE_WAIT_MS: 30_000,
  };
  const flags = Object.entries(variables).map(([name, value]) => `--env=${name}=${value}`);
  const run = ['run', ...flags, container, '--'];
  const health = () => spawnSync('buildah', [...run, ...config.Healthcheck.Test.slice(1)]).status;

  const { child, line, ended } = launch(t, [...run, ...config.Entrypoint], {
    program: ['buildah'],
    env: process.env,
  });
  const { proxy } = JSON.parse(await line('listening'));
  try {
    const page = await fetch(proxy);
    t.match(page.headers.get('x-hoistway'), /^rewritten/);
    t.match(await page.text(), /<style data-hoistway="inline"/);
    t.equal(health(), 0, 'the health check needs no token');
  } finally {
    // On this signal buildah ends the command, which it cannot do on the teardown's SIGKILL.
    child.kill('SIGTERM');
  }
  await ended;
  t.not(health(), 0);
});
