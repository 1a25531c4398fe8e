import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { parse } from 'yaml';
import { fields } from '../../dist/config/fields.js';
import { readSettingsFile } from '../../dist/config/file.js';

const pathOf = (name) => fileURLToPath(new URL(`../../${name}`, import.meta.url));

t.test('the example file has every setting, at its default', async (t) => {
  const path = pathOf('config/hoistway.example.yaml');
  const given = new Map(
    readSettingsFile(path).assignments.map(({ field, value }) => [field.name, value]),
  );
  for (const field of fields.values()) {
    if (field.default === undefined) {
      const key = field.name.split('.').at(-1);
      t.match(readFileSync(path, 'utf8'), new RegExp(`^[ #]*${key}: `, 'm'), field.name);
    } else {
      t.strictSame(given.get(field.name), field.default, field.name);
    }
  }
});

t.test('the docs list every setting with its variable and default, and no other', async (t) => {
  const rows = readFileSync(pathOf('docs/configuration.md'), 'utf8').matchAll(
    /^\| `([\w.]+)` \| `(HOISTWAY_\w+)` \| (?:`(.*?)`|none) \|/gm,
  );
  t.strictSame(
    Object.fromEntries(
      [...rows].map(([, name, variable, text]) => [name, [variable, text && parse(text)]]),
    ),
    Object.fromEntries(
      [...fields.values()].map((field) => [field.name, [field.variable, field.default]]),
    ),
  );
});
