import fc from 'fast-check';
import t from 'tap';
import { readOptions } from '../../../dist/config/options.js';
import { hasHost } from '../../../dist/settings/sites.js';

function read(...lists) {
  const sites = lists.map((hosts) => ({ hosts }));
  const { settings, warnings } = readOptions({ origin: 'http://127.0.0.1:8000', sites });
  return { lists: settings.sites.map(({ hosts }) => hosts), warnings };
}

t.test("a dot at the start of a site's host stands for the domain and all under it", async (t) => {
  t.strictSame(read(['.A.test', 'a.test'], ['.b.test:8080']), {
    lists: [
      ['a.test', '*.a.test'],
      ['b.test:8080', '*.b.test:8080'],
    ],
    warnings: [],
  });
});

t.test('it leaves an earlier entry its host', async (t) => {
  t.strictSame(read(['a.test'], ['.a.test']), { lists: [['a.test'], ['*.a.test']], warnings: [] });
});

t.test('it takes no host from a later entry, and says so', async (t) => {
  const { lists, warnings } = read(['.a.test'], ['shop.a.test']);
  t.strictSame(lists, [['a.test'], ['shop.a.test']]);
  t.match(warnings, [
    /hosts has ".a.test". .* a later entry has shop.a.test. Put that entry first/,
  ]);
});

t.test('a host that no request has is warned of', async (t) => {
  t.match(read(['_'], ['a..test']).warnings, [/top level serves/, /No host has such a name/]);
});

t.test('entries that load as written load still, and keep the hosts that they name', async (t) => {
  const host = fc
    .tuple(
      fc.constantFrom('', '.', '.', '*.', '*'),
      fc.constantFrom('test', 'a.test', 'b.a.test', 'b.test', 'default'),
      fc.constantFrom('', '', ':8080'),
    )
    .map((parts) => parts.join(''));
  const entries = fc.array(fc.array(host, { minLength: 1, maxLength: 2 }), {
    minLength: 1,
    maxLength: 4,
  });
  const entryOf = (lists, name) => lists.findIndex((hosts) => hasHost(hosts, name));
  const property = fc.property(entries, (written) => {
    const isOwn = (name, index) => name !== 'default' && entryOf(written.slice(0, index), name) < 0;
    fc.pre(written.every((hosts, index) => hosts.every((name) => isOwn(name, index))));
    const { lists } = read(...written);
    // The plugin reads the command's settings once more.
    const again = read(...lists).lists;
    const names = written.flat().filter((name) => !/^[.*]/.test(name));
    return (
      JSON.stringify(again) === JSON.stringify(lists) &&
      names.every((name) => entryOf(lists, name) === entryOf(written, name))
    );
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 33, numRuns: 1500 }));
});
