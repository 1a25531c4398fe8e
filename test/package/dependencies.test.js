import { readFileSync } from 'node:fs';
import semver from 'semver';
import t from 'tap';

const lock = readFileSync(new URL('../../package-lock.json', import.meta.url), 'utf8');
const packages = Object.entries(JSON.parse(lock).packages);

const PERMISSIVE = new Set([
  '0BSD',
  'Apache-2.0',
  'BlueOak-1.0.0',
  'BSD-2-Clause',
  'BSD-3-Clause',
  'ISC',
  'MIT',
]);

t.test('every runtime dependency has a permissive licence', async (t) => {
  const shipped = packages.filter(([, { dev }]) => !dev);
  t.ok(shipped.some(([path]) => path === 'node_modules/fastify'));
  // A missing licence, or an expression of several, fails too: someone has to read it first.
  // libvips is LGPL. It is optional, a shared library of sharp's, and never part of Hoistway's process.
  const isLibvips = (path, { optional }) => optional && path.startsWith('node_modules/@img/sharp-');
  const others = shipped.filter(
    ([path, about]) => !PERMISSIVE.has(about.license) && !isLibvips(path, about),
  );
  t.strictSame(
    others.map(([path, { license }]) => `${path}: ${license}`),
    [],
  );
});

// This is why package.json holds Fastify's light-my-request at 6.6: later ones need Node 22.
t.test('every dependency accepts the oldest Node that the package does', async (t) => {
  const oldest = semver.minVersion(new Map(packages).get('').engines.node);
  const refusing = packages.filter(
    ([, { engines }]) => !semver.satisfies(oldest, engines?.node ?? '*'),
  );
  t.strictSame(
    refusing.map(([path]) => path),
    [],
  );
});

/** The newest of Node's own features that the source uses, with the releases that have each. */
const FEATURES = {
  'crypto.hash': '^20.12 || >=21.7',
  'zlib.crc32': '^20.15 || >=22.2',
  'URL.parse': '^20.18 || >=22.1',
  'JSON modules without a warning': '^20.18.3 || ^22.12 || >=23.1',
};

t.test('engines admits just the Nodes that the source and its dependencies run on', async (t) => {
  const { engines } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url)));
  t.strictSame(new Map(packages).get('').engines, engines, 'the lock file agrees');
  // A binary for one platform is left out where it does not fit, and sharp then takes another.
  const needs = packages
    .filter(([path, { dev, os }]) => path !== '' && !dev && !os)
    .map(([, { engines }]) => engines?.node ?? '*');
  const ranges = [...new Set([...needs, ...Object.values(FEATURES)])];
  const wrong = [];
  for (let major = 18; major <= 40; major++) {
    for (let minor = 0; minor <= 40; minor++) {
      const release = `${major}.${minor}.0`;
      const works = ranges.every((range) => semver.satisfies(release, range));
      if (works !== semver.satisfies(release, engines.node)) wrong.push(release);
    }
  }
  t.strictSame(wrong, []);
});

t.test('the lock file names no registry', async (t) => {
  t.notMatch(lock, '"resolved"');
});
