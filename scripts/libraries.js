/**
 * `npm run libraries` rewrites the fingerprints of known libraries from their releases on npm.
 * `npm run libraries -- FILE...` prints the fingerprint of each file, and changes nothing.
 */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'meriyah';
import semver from 'semver';
import { fingerprint } from '../dist/js/analysis/libraries.js';
import { childrenOf } from '../dist/js/syntax.js';

const table = new URL('../src/js/analysis/library-releases.json', import.meta.url);

/** A listed release is trusted to leave the page alone as it loads. Older ones are unexamined. */
const libraries = {
  jquery: { oldest: '1.11.1', files: ['dist/jquery.js', 'dist/jquery.min.js'] },
  'jquery-migrate': {
    oldest: '1.4.1',
    files: ['dist/jquery-migrate.js', 'dist/jquery-migrate.min.js'],
  },
  underscore: {
    oldest: '1.8.3',
    files: ['underscore.js', 'underscore-min.js', 'underscore-umd.js', 'underscore-umd-min.js'],
  },
};

// Old archives make tar warn. What a command says is shown only if it fails.
const run = (command, args, cwd) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();

/** A library's main function is the longest in its file. */
function fingerprintOf(path) {
  const source = readFileSync(path, 'utf8');
  const waiting = [parse(source, { ranges: true, webcompat: true })];
  let main = '';
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (!node.type.includes('Function')) waiting.push(...childrenOf(node));
    else if (node.end - node.start > main.length) main = source.slice(node.start, node.end);
  }
  if (!main) throw new Error(`${path} has no function.`);
  return fingerprint(main);
}

function fingerprintsOf(release, files) {
  const folder = mkdtempSync(join(tmpdir(), 'hoistway-libraries-'));
  try {
    const archive = run('npm', ['pack', release, '--ignore-scripts'], folder);
    run('tar', ['-xzf', archive, '--strip-components=1'], folder);
    const paths = files.map((file) => join(folder, file)).filter(existsSync);
    return [...new Set(paths.map(fingerprintOf))];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function releasesOf(name, { oldest, files }) {
  const versions = JSON.parse(run('npm', ['view', name, 'versions', '--json']));
  const releases = {};
  for (const version of semver.sort(versions)) {
    if (!semver.satisfies(version, `>=${oldest}`)) continue;
    releases[version] = fingerprintsOf(`${name}@${version}`, files);
    console.log(name, version, releases[version].join(' ') || 'has none of the files');
  }
  return releases;
}

const given = process.argv.slice(2);
for (const path of given) console.log(fingerprintOf(path), path);
if (given.length === 0) {
  const lines = Object.entries(libraries).map(
    ([name, library]) => `  "${name}": ${JSON.stringify(releasesOf(name, library))}`,
  );
  writeFileSync(table, `{\n${lines.join(',\n')}\n}\n`);
}
