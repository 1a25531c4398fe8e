import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findBrowser } from '../../../dist/check/browser/launch.js';
import { findHeadlessShell } from './browser.js';
import { findFirefox } from './firefox.js';
import { findWebKit } from './webkit.js';
import { DEBIAN_WORDPRESS, findProgram } from '../wordpress/programs.js';

export const THEMES = ['twentytwentyone', 'twentytwentytwo', 'twentytwentythree'];

function missingPackages() {
  const php = findProgram('php');
  const modules = php ? execFileSync(php, ['-m'], { encoding: 'utf8' }).split('\n') : [];
  const present = {
    'apache2-bin': findProgram('apache2'),
    chromium: findBrowser(process.env.CHROMIUM),
    'chromium-headless-shell': findHeadlessShell(),
    ffmpeg: findProgram('ffmpeg'),
    'firefox-esr': findFirefox(),
    'mariadb-server-core': findProgram('mariadbd'),
    'nginx-light': findProgram('nginx'),
    'php-cli': php,
    'php-curl': modules.includes('curl'),
    'php-fpm': findProgram('php-fpm'),
    'php-gd': modules.includes('gd'),
    'php-mbstring': modules.includes('mbstring'),
    'php-mysql': modules.includes('mysqli'),
    'php-xml': modules.includes('SimpleXML'),
    prometheus: findProgram('promtool'),
    'redis-server': findProgram('redis-server'),
    systemd: findProgram('systemd-analyze'),
    varnish: findProgram('varnishd'),
    'webkit2gtk-driver': findWebKit(),
    xvfb: findProgram('Xvfb'),
  };
  if (!process.env.WORDPRESS_DIR) {
    present.wordpress = existsSync(join(DEBIAN_WORDPRESS, 'wp-load.php'));
    for (const theme of THEMES) {
      const directory = join(DEBIAN_WORDPRESS, 'wp-content/themes', theme);
      present[`wordpress-theme-${theme}`] = existsSync(directory);
    }
  }
  return Object.keys(present).filter((name) => !present[name]);
}

/** Installs the missing Debian packages where it may, and returns those that are still missing. */
export function installRequirements() {
  const missing = missingPackages();
  if (missing.length === 0 || process.getuid?.() !== 0 || !findProgram('apt-get')) return missing;

  console.error(`Installing ${missing.join(', ')}`);
  try {
    execFileSync(join(import.meta.dirname, 'apt-install.sh'), missing, { stdio: 'inherit' });
  } catch {
    console.error('The installation failed.');
  }
  return missingPackages();
}
