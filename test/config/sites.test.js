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
