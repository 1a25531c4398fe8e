import { readFileSync } from 'node:fs';
import t from 'tap';
import { sheetReasons } from '../dist/reasons.js';

t.test('the manual lists every reason for leaving a sheet alone', async (t) => {
  const manual = readFileSync(new URL('../docs/passes.md', import.meta.url), 'utf8');
  for (const [name, text] of Object.entries(sheetReasons)) {
    t.ok(manual.includes(`| \`${name}\` | ${text} |`), name);
  }
});
