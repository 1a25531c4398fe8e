import { readFileSync } from 'node:fs';
import t from 'tap';
import { imageReasons } from '../dist/images/order.js';
import { cacheReasons } from '../dist/page-cache/reasons.js';
import { pageReasons } from '../dist/reasons.js';
import { scriptReasons, sheetReasons } from '../dist/rewrite/reasons.js';

for (const [page, reasons] of Object.entries({
  'passes.md': sheetReasons,
  'scripts.md': scriptReasons,
  'page-cache.md': cacheReasons,
  'images.md': imageReasons,
  'proxy.md': pageReasons,
})) {
  t.test(`${page} lists every reason for leaving something alone`, async (t) => {
    const manual = readFileSync(new URL(`../docs/${page}`, import.meta.url), 'utf8');
    for (const [name, text] of Object.entries(reasons)) {
      t.ok(manual.includes(`| \`${name}\` | ${text} |`), name);
    }
  });
}
