import { readFileSync } from 'node:fs';
import { dirname } from 'node:path/posix';
import t from 'tap';
import { features } from '../dist/features/all.js';
import { featureOf, importsOf, sources } from './support/layout.js';

const layout = readFileSync(new URL('../docs/architecture.md', import.meta.url), 'utf8');
const table = layout.split('\n## Layout\n')[1].split('\n## ')[0];
const rows = [...table.matchAll(/^\| (`.*?) \|/gm)].map(([, cell]) =>
  cell.replaceAll('`', '').split(', '),
);
const folderOf = (file) => (file.includes('/') ? file.split('/')[0] : undefined);
const rowOf = (file) => rows.findIndex((row) => row.includes(folderOf(file)));
const imports = [...sources.keys()].flatMap((file) => importsOf(file).map((to) => [file, to]));
const breaking = (rule) => imports.filter(rule).map(([file, to]) => `${file} imports ${to}`);

function pointsUp([file, to]) {
  if (!folderOf(file) || !folderOf(to) || folderOf(to) === folderOf(file)) return false;
  return rowOf(file) < 0 || rowOf(to) <= rowOf(file);
}

/** Only the list names a feature. `check` and other features may use what one has made public. */
function reachesIntoFeature([file, to]) {
  if (!featureOf(to) || featureOf(to) === featureOf(file)) return false;
  const inside = to.split('/').slice(2).join('/');
  if (file === 'features/list.ts') return inside !== 'feature.ts';
  const mayUse = featureOf(file) || folderOf(file) === 'check';
  return !mayUse || !['public.ts', 'settings.ts'].includes(inside);
}

t.test("imports point down the docs' table, which has at most 16 folders", async (t) => {
  t.strictSame(breaking(pointsUp), []);
  const folders = new Set([...sources.keys()].flatMap((file) => folderOf(file) ?? []));
  t.strictSame(rows.flat().sort(), [...folders].sort());
  t.ok(folders.size <= 16);
});

t.test("the core imports no feature, and no feature another's insides", async (t) => {
  t.strictSame(breaking(reachesIntoFeature), []);
});

t.test('those rules refuse each kind of wrong import', async (t) => {
  for (const [file, line] of [
    ['proxy/request.ts', "import { features } from '../features/all.js';"],
    ['rewrite/rewrite.ts', "import type { Order } from '../features/images/public.js';"],
    ['config/schema.ts', "const { start } = await import('../features/field/running.js');"],
    ['reasons.ts', "export { settings } from './features/field/settings.js';"],
    ['features/field/running.ts', "import { Fonts } from '../remote/fonts.js';"],
    ['check/check.ts', "import '../features/page-cache/store/store.js';"],
  ]) {
    const pair = [file, ...importsOf(file, line)];
    t.ok(pointsUp(pair) || reachesIntoFeature(pair), line);
  }
});

t.test("the proxy, the rewrite and the admin port read no feature's settings", async (t) => {
  const names = features.map(({ settings }) => settings.name).join('|');
  const naming = new RegExp(`(settings\\.|\`)(${names})\\b|\\b(${names})\\.enabled`);
  const core = [...sources].filter(([file]) => /^(proxy|rewrite|admin|assets)\//.test(file));
  t.strictSame(
    core.filter(([, text]) => naming.test(text)).map(([file]) => file),
    [],
  );
});

t.test('no import makes a cycle, not even of types', async (t) => {
  const cycles = [];
  const done = new Set();
  function follow(file, chain) {
    if (chain.includes(file)) cycles.push([...chain.slice(chain.indexOf(file)), file].join(' → '));
    if (chain.includes(file) || done.has(file)) return;
    for (const next of importsOf(file)) follow(next, [...chain, file]);
    done.add(file);
  }
  for (const file of sources.keys()) follow(file, []);
  t.strictSame(cycles, []);
});

t.test('no folder has more than 15 files', async (t) => {
  const counts = new Map();
  for (const folder of [...sources.keys()].map(dirname))
    counts.set(folder, (counts.get(folder) ?? 0) + 1);
  t.strictSame(
    [...counts].filter(([, count]) => count > 15),
    [],
  );
});
