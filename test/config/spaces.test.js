import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readSettingsFile } from '../../dist/config/file.js';

function read(t, text) {
  const { assignments: given } = readSettingsFile(join(t.testdir({ 'a.yaml': text }), 'a.yaml'));
  return Object.fromEntries(given.map(({ field, value }) => [field.name, value]));
}

t.test('a no-break space reads as a space wherever one stands between values', async (t) => {
  const text = 'port: 1 # a\n \nadmin:\n  port: 2 \nexclude:\n  - a\n  - "b"\nkeep: [c, d]\n';
  const expected = { port: 1, 'admin.port': 2, exclude: ['a', 'b'], keep: ['c', 'd'] };
  for (const space of '\u00A0\u202F\u3000') {
    for (const { index } of text.matchAll(/ /g)) {
      t.strictSame(read(t, text.slice(0, index) + space + text.slice(index + 1)), expected);
    }
  }
});

t.test('the example file reads the same with no plain space left in it', async (t) => {
  const text = readFileSync(new URL('../../config/hoistway.example.yaml', import.meta.url), 'utf8');
  t.strictSame(read(t, text.replaceAll(' ', '\u00A0')), read(t, text));
});

t.test('inside a value it is kept', async (t) => {
  const { keep } = read(t, 'keep:\u00A0[a\u00A0b,\u00A0"\u00A0c"]');
  t.strictSame(keep, ['a\u00A0b', '\u00A0c']);
});
