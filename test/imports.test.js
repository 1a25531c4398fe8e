import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import t from 'tap';

const source = join(import.meta.dirname, '../src');
const layout = readFileSync(join(source, '../docs/architecture.md'), 'utf8');
const rows = [...layout.matchAll(/^\| (`.*?) \|/gm)].map(([, cell]) =>
  cell.replaceAll('`', '').split(', '),
);
const rowOf = (folder) => rows.findIndex((row) => row.includes(folder));

t.test("imports point down the docs' table", async (t) => {
  const wrong = [];
  for (const file of readdirSync(source, { recursive: true }).filter((name) =>
    name.includes(sep),
  )) {
    const from = dirname(file);
    for (const [, to] of readFileSync(join(source, file), 'utf8').matchAll(/'\.\.\/([\w-]+)\//g)) {
      if (rowOf(from) < 0 || rowOf(to) <= rowOf(from)) wrong.push(`${file} imports ${to}`);
    }
  }
  t.strictSame(wrong, []);
});
