import { join } from 'node:path';
import t from 'tap';
import { originLeftOut, tunedFile } from '../../../dist/check/tune/file.js';
import { loadSettings } from '../../../dist/config/load.js';
import { settingsOfSite } from '../../../dist/settings/sites.js';
import { run } from '../sites.js';

const load = (t, text) =>
  loadSettings({
    file: join(t.testdir({ 'a.yaml': text }), 'a.yaml'),
    fallbacks: { origin: 'http://none' },
  });
const tuning = {
  kept: [
    { patch: { 'convert.enabled': true }, note: 'Half the bytes.' },
    { patch: { exclude: ['b: #c'] }, note: 'From a site:\nport: 1' },
  ],
  refused: ['No faster.'],
};
const mark = '# The top level was tuned for new.test.\n\n';
function tuned(t, text, site = -1) {
  const top = load(t, text);
  return tunedFile(
    {
      text,
      site,
      host: 'new.test',
      settings: settingsOfSite(top, top.sites?.[site]),
      origin: 'http://given',
      unset: {},
    },
    tuning,
  );
}

for (const [name, text] of Object.entries({
  'no file': '',
  YAML: `${mark}# Mine\nexclude: [a]\nconvert:\n  lazy: false\nadmin: { token: a-very-long-secret }`,
  'dotted names': `${mark}exclude: [a]\nconvert.enabled: false # Mine`,
  'an empty section': `${mark}exclude: [a]\nconvert:`,
  JSON: `${mark}{"exclude": ["a"], "convert": {"lazy": false}}`,
})) {
  t.test(`from ${name}, all that was given stays, and each new line has its comment`, async (t) => {
    const [before, file] = [load(t, text), tuned(t, text)];
    const convert = { ...before.convert, enabled: true };
    t.strictSame(load(t, file), {
      ...before,
      origin: 'http://given',
      convert,
      exclude: [...before.exclude, 'b: #c'],
    });
    t.match(file, /# Half the bytes\.\n *(convert\.)?enabled: true/);
    t.match(file, '# Left out for new.test. No faster.');
    t.equal(file.includes('# Mine'), text.includes('# Mine'));
  });
}

t.test("a site's findings go into its own entry", async (t) => {
  const top = load(t, tuned(t, 'origin: http://a\nsites:\n  - hosts: [b]\n  - hosts: [c]', 1));
  t.same(
    [top.convert.enabled, top.sites],
    [false, [{ hosts: ['b'] }, { hosts: ['c'], 'convert.enabled': true, exclude: ['b: #c'] }]],
  );
});

t.test('a host that no entry has gets its own, and no other site changes', async (t) => {
  for (const sites of ['\n  - hosts: [b]', ' [{ hosts: [b] }]']) {
    const text = `origin: http://a\nsites:${sites}`;
    const before = load(t, text);
    const own = { origin: 'http://given', 'convert.enabled': true, exclude: ['b: #c'] };
    t.same(load(t, tuned(t, text)), {
      ...before,
      sites: [...before.sites, { hosts: ['new.test'], ...own }],
    });
  }
});

t.test('what shares a value through an anchor keeps it', async (t) => {
  const text = `origin: http://a
sites:
  - { hosts: [b], exclude: &list [&item a], convert: &section { lazy: false } }
  - { hosts: [c], exclude: *list, keep: [*item], convert: *section }`;
  const { sites } = load(t, text);
  for (const site of [0, 1]) {
    const changed = { ...sites[site], exclude: ['a', 'b: #c'], 'convert.enabled': true };
    t.same(load(t, tuned(t, text, site)).sites, sites.with(site, changed));
  }
});

t.test("an --origin that is not the file's is named", async (t) => {
  const notes = (text, site = -1) =>
    originLeftOut({ text, site, host: 'new.test', origin: 'http://given' });
  const sites = 'origin: http://a\nsites: [{ hosts: [b] }, { hosts: [c], origin: http://given }]';
  for (const told of [notes('origin: http://a'), notes(sites, 0)]) t.match(told, [/--origin http/]);
  t.same([notes(''), notes('origin: http://given/'), notes(sites), notes(sites, 1)].flat(), []);
});

t.test(
  'a remedy is a comment that can be pasted, and a second run does not repeat it',
  async (t) => {
    const names = Array.from({ length: 12 }, (_, index) => `a_long_name[${index}]`);
    const patch = { 'pageCache.enabled': true, 'pageCache.ignoredCookies': names };
    const remedy = { patch, note: 'From a site:\nport: 1' };
    const write = (text) =>
      tunedFile(
        { text, site: -1, host: 'new.test', settings: load(t, text), unset: {} },
        { kept: [], refused: [], remedy },
      );
    const file = write(`${mark}origin: http://a\npageCache:\n  ignoredCookies: [mine]`);
    t.match(load(t, file).pageCache, { enabled: false, ignoredCookies: { length: 1 } });
    t.equal(write(file), file);
    t.match(file.replace(/\n# +/g, ' '), 'also remove pageCache.ignoredCookies above');
    t.match(
      file,
      '# pageCache.enabled: true\n# pageCache.ignoredCookies: ["mine", "a_long_name[0]"',
    );

    const pasted = write(`${mark}origin: http://a\npageCache:\n  harmlessCookies: [a]`);
    t.match(load(t, pasted.replace(/^# (?=pageCache)/gm, '')).pageCache, {
      enabled: true,
      harmlessCookies: ['a'],
      ignoredCookies: names,
    });
  },
);

t.test('tune replaces no file unasked', async (t) => {
  const out = join(t.testdir({ 'a.yaml': 'mine' }), 'a.yaml');
  t.match(await run(t, ['tune', 'http://127.0.0.1:1/', '--out', out]), {
    status: 2,
    stderr: /a\.yaml exists.*--force/,
  });
});
