import { readFileSync } from 'node:fs';
import t from 'tap';
import { imageReasons } from '../dist/features/images/order.js';
import { cacheReasons } from '../dist/features/page-cache/rules/reasons.js';
import { pageReasons } from '../dist/reasons.js';
import { scriptReasons, sheetReasons } from '../dist/rewrite/reasons.js';

for (const [page, subject, reasons] of [
  ['passes.md', 'a sheet alone', sheetReasons],
  ['scripts.md', 'a script alone', scriptReasons],
  ['proxy.md', 'a page alone', pageReasons],
  ['proxy.md', 'a page unstored', cacheReasons],
  ['proxy.md', 'an image alone', imageReasons],
]) {
  t.test(`${page} lists every reason for leaving ${subject}`, async (t) => {
    const manual = readFileSync(new URL(`../docs/${page}`, import.meta.url), 'utf8');
    for (const [name, text] of Object.entries(reasons)) {
      t.ok(manual.includes(`| \`${name}\` | ${text} |`), name);
    }
  });
}
