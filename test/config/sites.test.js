import { join } from 'node:path';
import t from 'tap';
import { loadSettings } from '../../dist/config/load.js';
import { printSettings } from '../../dist/config/print.js';
import { settingsOfSite } from '../../dist/settings/sites.js';

const load = (t, text, environment) =>
  loadSettings({ file: join(t.testdir({ 'a.yaml': text }), 'a.yaml'), environment });
const withSites = (text) => `origin: http://a\nkeep: [.a]\nsites:\n${text}`;

t.test(
  'a site has the top level for its defaults, and its own values over any variable',
  async (t) => {
    const text = withSites(
      '  - hosts: B.test\n    origin: http://b\n    inline: { budget: "5" }\n    originCredentials: a:secret',
    );
    const top = load(t, text, { HOISTWAY_ORIGIN: 'http://c', HOISTWAY_EXCLUDE: 'x' });
    t.match(settingsOfSite(top, top.sites[0]), {
      origin: 'http://b',
      keep: ['.a'],
      exclude: ['x'],
      inline: { enabled: true, budget: 5 },
    });
    const printed = printSettings(top);
    t.notMatch(printed, 'secret');
    t.same(load(t, printed).sites, [{ hosts: ['b.test'], origin: 'http://b', 'inline.budget': 5 }]);
  },
);

for (const [text, message] of [
  ['  hosts: [a]', /line 3: sites is a list/],
  ['  - origin: http://b', /line 4: A site needs hosts/],
  ['  - hosts: [https://b.test/]', /line 4: A site needs hosts/],
  ['  - hosts: [b]\n  - hosts: [B]', /line 5: The host b is taken/],
  ['  - hosts: [b]\n    port: 1', /line 5: port is the same for all sites/],
  ['  - hosts: [b]\n    inline: { budget: much }', /line 5: inline.budget is "much"/],
  ['  - hosts: [b]\n    exclud: []', /line 5: .*Did you mean exclude/],
  ['  - hots: [b]', /line 4: .*Did you mean hosts\?$/],
  [
    '  - hosts: [b]\n    enabled: true',
    /line 5: enabled is not .* A site has no switch of its own/,
  ],
  [
    '  - hosts: [b]\n    warm:\n    enabled: true',
    /line 6: .* warm.enabled\? Indent it under warm/,
  ],
  ['  - hosts: [b]\n    cache: { enabled: true }', /line 5: .*Did you mean pageCache.enabled\?$/],
  ['  - hosts: [b]\n    pgeCach: { enabled: true }', /line 5: .*Did you mean pageCache\?$/],
  ['  - hosts: [b]\nenabled: true', /line 5: enabled is not a setting. \d+ sections have enabled/],
]) {
  t.test(`a slip names its line: ${message}`, async (t) =>
    t.throws(() => load(t, withSites(text)), message),
  );
}

t.test('sites can share a section through an anchor', async (t) => {
  const text = withSites(
    '  - { hosts: b, pageCache: &on { enabled: true } }\n  - { hosts: c, pageCache: *on }',
  );
  t.same(load(t, text).sites[1], { hosts: ['c'], 'pageCache.enabled': true });
});

t.test('an alias stands for the last anchor before it, in a list too', async (t) => {
  const text = withSites(
    ['{ hosts: b, keep: [&k .b] }', '{ hosts: c, keep: [*k, &k .c] }', '{ hosts: d, keep: [*k] }']
      .map((entry) => `  - ${entry}\n`)
      .join(''),
  );
  t.strictSame(
    load(t, text).sites.map(({ keep }) => keep),
    [['.b'], ['.b', '.c'], ['.c']],
  );
});
