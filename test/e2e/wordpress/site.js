import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { copyFile, mkdir, mkdtemp, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from './daemon.js';
import { DEBIAN_WORDPRESS, requireProgram } from './programs.js';
import { startMariaDb, startNginx, startPhp } from './servers.js';

const run = promisify(execFile);
const script = (name) => join(import.meta.dirname, 'php', name);

const ADMIN = { user: 'admin', password: 'hoistway-test' };

// An interrupted run must still reach the exit handlers that end its servers.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));

async function copyTree(tree, root) {
  // Debian's tree is full of symbolic links. Old times keep opcache and Last-Modified realistic.
  await run('cp', ['-RLp', tree, root]);
  await mkdir(join(root, 'wp-content/mu-plugins'), { recursive: true });
  await copyFile(script('config.php'), join(root, 'wp-config.php'));
  await copyFile(script('plugin.php'), join(root, 'wp-content/mu-plugins/test-site.php'));
}

/**
 * Starts a WordPress of its own in a temporary directory. It builds its URLs from each request's
 * Host, so it answers both at `url` and through a proxy.
 *
 * @param {object} [options] These, and the first settings for `configure`.
 * @param {string} [options.tree] The WordPress to copy.
 * @param {string} [options.wxr] An export file whose posts and pages are listed in `imported`.
 * @param {number} [options.workers] PHP processes.
 */
export async function startWordPress({
  tree = process.env.WORDPRESS_DIR || DEBIAN_WORDPRESS,
  wxr,
  workers = 4,
  ...settings
} = {}) {
  const dir = await mkdtemp(join(tmpdir(), 'hoistway-wp-'));
  const root = join(dir, 'site');
  const daemons = [];
  const remove = () => rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
  process.once('exit', remove);

  async function stop() {
    for (const daemon of daemons.splice(0).reverse()) await daemon.stop();
    process.off('exit', remove);
    await rm(dir, { recursive: true, force: true });
  }

  /**
   * Replaces the site's settings, from the next request on.
   *
   * @param {object} [next]
   * @param {string} [next.theme] One of `themes`.
   * @param {boolean} [next.separateAssets] A sheet for each block; WordPress's choice if unset.
   * @param {string} [next.php] Code to run as a must-use plugin, without the opening tag.
   */
  async function configure({ theme = 'twentytwentyone', separateAssets, php } = {}) {
    // WordPress answers for a missing theme with an empty page, which any comparison would pass.
    if (!(await listThemes()).includes(theme)) throw new Error(`${tree} has no theme ${theme}.`);
    await writeFile(join(dir, 'settings.next'), JSON.stringify({ theme, separateAssets, php }));
    await rename(join(dir, 'settings.next'), join(dir, 'settings.json'));
  }

  async function listThemes() {
    const entries = await readdir(join(root, 'wp-content/themes'), { withFileTypes: true });
    return entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
  }

  try {
    daemons.push(await startMariaDb(dir));
    await copyTree(tree, root);
    await configure(settings);
    const args = [script('install.php'), root, ADMIN.user, ADMIN.password, ...(wxr ? [wxr] : [])];
    const { stdout } = await run(requireProgram('php'), args);
    daemons.push(await startPhp(dir, workers));
    const port = await freePort();
    daemons.push(await startNginx(dir, port));

    const { version, paths, imported } = JSON.parse(stdout);
    const url = `http://127.0.0.1:${port}`;
    const themes = await listThemes();
    return { url, root, version, themes, paths, imported, admin: ADMIN, configure, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
