// Installs the package as a user would, outside the checkout. It needs the registry and git,
// which is why it is not part of `npm test`. The git install sees only what is committed.
import { execFile } from 'node:child_process';
import { copyFile, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import t from 'tap';
import { startSite } from '../../demo/site.js';
import { FREE_PORTS, launch } from '../cli/command.js';

const checkout = fileURLToPath(new URL('../..', import.meta.url));
const npm = (cwd, ...args) => promisify(execFile)('npm', args, { cwd });

const sources = {
  async 'a packed tarball'(directory) {
    await npm(checkout, 'pack', '--pack-destination', directory);
    return `./${(await readdir(directory)).find((name) => name.endsWith('.tgz'))}`;
  },
  'a git URL': () => `git+${pathToFileURL(checkout).href.replace(/\/$/, '')}`,
};

t.setTimeout(0);
for (const [name, specify] of Object.entries(sources)) {
  t.test(
    `installed from ${name}, the command and the library work`,
    { timeout: 600_000 },
    async (t) => {
      const directory = await mkdtemp(join(tmpdir(), 'hoistway-install-'));
      t.teardown(() => rm(directory, { recursive: true, force: true }));
      await writeFile(join(directory, 'package.json'), '{ "private": true }');
      await npm(directory, 'install', '--prefer-offline', '--no-audit', await specify(directory));

      const installed = await readdir(join(directory, 'node_modules/hoistway'));
      t.ok(installed.includes('config'), 'the example settings are there');
      t.notOk(installed.includes('test'), 'the tests are not');

      const site = await startSite();
      t.teardown(() => site.close());
      const { line } = launch(t, ['--origin', site.url, ...FREE_PORTS], {
        program: [join(directory, 'node_modules/.bin/hoistway')],
        cwd: directory,
        env: { HOISTWAY_CACHE_WAIT_MS: '30000' },
      });
      const page = await fetch(JSON.parse(await line('listening')).proxy);
      t.match(page.headers.get('x-hoistway'), /^rewritten/);
      t.match(await page.text(), /<\/style><link[^>]* id=.wp-block-library[^>]* type="hoistway"/);

      const program = [join(directory, 'node_modules/.bin/hoistway')];
      const args = ['check', site.url, '--browser', process.execPath];
      const { status, stderr } = await launch(t, args, { program }).ended;
      t.match([status, stderr], [2, /npm install playwright-core/], 'the driver is not installed');

      await rm(join(directory, 'node_modules/sharp'), { recursive: true });
      const serve = (env) => launch(t, ['--origin', site.url, ...FREE_PORTS], { program, env });
      const refused = await serve({ HOISTWAY_CONVERT_ENABLED: 'true' }).ended;
      t.match(refused, {
        status: 1,
        stderr: /^hoistway: convert.enabled needs the package sharp.*\n$/,
      });
      t.ok(await serve().line('listening'), 'all else works without sharp');

      await npm(directory, 'install', '--prefer-offline', '--no-audit', '@types/node@20');
      await copyFile(join(import.meta.dirname, 'program.mts'), join(directory, 'program.mts'));
      const node = (...args) =>
        launch(t, args, { program: [process.execPath], cwd: directory }).ended;
      const tsc = join(checkout, 'node_modules/typescript/bin/tsc');
      const compiled = await node(tsc, '--strict', '--module', 'nodenext', 'program.mts');
      t.strictSame(
        compiled,
        { status: 0, stdout: '', stderr: '' },
        'a TypeScript program compiles',
      );
      t.match((await node('program.mjs', site.url)).stdout, /^rewritten; hooks=1; .* true\n$/);
    },
  );
}
