/** The html5lib tree-construction cases, with styles put in at every tag boundary. */

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { compareWithParse5 } from '../html/oracle.js';

const SHEETS = '<style>a{}</style><link rel=stylesheet href=a.css>';

const directory = process.env.HTML5LIB_DIR;
if (!directory) {
  throw new Error('Set HTML5LIB_DIR to the tree-construction folder of html5lib-tests.');
}

function* variants(data) {
  // Most cases have no doctype and would be declined as fragments.
  const opening = /^<(?:!doctype|html|head|body)/i.test(data) ? '' : '<html>';
  // The oracle needs offsets in characters to be offsets in bytes.
  const page = opening + data.replace(/[\u0080-\uffff]/g, 'x');
  yield page;
  for (const { index } of page.matchAll(/(?=<)|(?<=>)|$/g)) {
    yield page.slice(0, index) + SHEETS + page.slice(index);
  }
}

const files = readdirSync(directory).filter((name) => name.endsWith('.dat'));
let read = 0;
let total = 0;
for (const file of files) {
  const misread = [];
  const cases = readFileSync(join(directory, file), 'utf8').matchAll(/^#data\n(.*?)\n?^#errors/gms);
  for (const [, data] of cases) {
    for (const page of variants(data)) {
      total++;
      try {
        if (compareWithParse5(page) === undefined) read++;
      } catch (error) {
        misread.push({ page, problem: error.message });
      }
    }
  }
  t.same(misread.slice(0, 3), [], `no page of ${file} is misread`);
}
t.ok(read > total / 3, `${read} of ${total} pages were read, and the rest declined`);
