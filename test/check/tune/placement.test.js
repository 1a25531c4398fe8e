import { join } from 'node:path';
import t from 'tap';
import { patched } from '../../../dist/check/compare/patch.js';
import { tunedFile } from '../../../dist/check/tune/file.js';
import { inheritanceOf } from '../../../dist/check/tune/placement.js';
import { readSettingsFile } from '../../../dist/config/file.js';
import { loadSettings } from '../../../dist/config/load.js';
import { settingsOfSite, siteEntryFor } from '../../../dist/settings/sites.js';

const [hashA, hashB] = ['A', 'B'].map((letter) => `sha256-${letter.repeat(43)}=`);

function read(t, text, host) {
  const file = join(t.testdir({ 'a.yaml': text }), 'a.yaml');
  const top = loadSettings({ file, fallbacks: { origin: 'http://none' } });
  const written = readSettingsFile(file).assignments.map(({ field }) => field.name);
  const entry = siteEntryFor(top, host);
  const site = top.sites?.indexOf(entry) ?? -1;
  return { site, settings: settingsOfSite(top, entry), ...inheritanceOf(text, written, top, host) };
}

function tune(t, text, host, patch, more) {
  const { site, settings, unset } = read(t, text, host);
  const given = { text, host, site, unset, settings: patched(settings, unset), origin: 'http://a' };
  return tunedFile(given, { kept: [{ patch, note: 'Measured.' }], refused: [], ...more });
}

const first = tune(t, '', 'a.test', {
  'move.trust': [hashA],
  'pageCache.enabled': true,
  'pageCache.harmlessCookies': ['stats'],
  exclude: ['slider'],
});

t.test("a second site gets an entry, and none of the first one's findings", async (t) => {
  t.match(read(t, first, 'b.test').notes, [/b\.test starts without .* on a\.test: .*move\.trust/]);
  const both = tune(t, first, 'b.test', { 'move.trust': [hashB], 'convert.enabled': true });
  for (const host of ['a.test', 'other.test'])
    t.strictSame(read(t, both, host).settings, read(t, first, host).settings);
  const { move, convert, pageCache, exclude } = read(t, both, 'b.test').settings;
  t.strictSame(
    [move.trust, convert.enabled, pageCache.enabled, pageCache.harmlessCookies, exclude],
    [[hashB], true, false, [], ['slider']],
  );
  t.same(read(t, both, 'b.test').unset, {}, 'its next run starts from its own');
});

t.test('the first site keeps the top level only until there is a second', async (t) => {
  const patch = { 'warm.enabled': true };
  t.match(read(t, tune(t, first, 'a.test', patch), 'a.test'), { site: -1, notes: { length: 0 } });
  const all = tune(t, tune(t, first, 'b.test', {}), 'a.test', patch);
  t.match(read(t, all, 'a.test').settings, { warm: { enabled: true }, move: { trust: [hashA] } });
  t.equal(read(t, all, 'b.test').settings.warm.enabled, false);
});

t.test("an owner's own top level is left to hold, and its lists are named", async (t) => {
  const text = `origin: http://a\nconvert.enabled: true\nmove: { trust: ['${hashA}'] }\n`;
  t.match(read(t, text, 'b.test').notes, [/b\.test takes move\.trust from the top level/]);
  const file = tune(t, text, 'b.test', { 'move.trust': [hashB] });
  t.same(read(t, file, 'other.test').settings.move.trust, [hashA]);
  t.match(read(t, file, 'b.test').settings, {
    convert: { enabled: true },
    move: { trust: [hashA, hashB] },
  });
});

for (const sites of [
  '\n  - hosts: [a.test]\n  # About b\n  - hosts: [b.test]\n',
  ' [{ hosts: [a.test] }, { hosts: [b.test] }] # About b\n',
]) {
  t.test("each site's remarks outlast the other's run, and a remedy is for one", async (t) => {
    const remarks = (name) => ({
      refused: [`${name} was no faster. ${'And so on. '.repeat(20)}`],
      remedy: { patch: { 'pageCache.ignoredCookies': [name] }, note: 'Think.' },
    });
    let file = `origin: http://a\nsites:${sites}# The end\n`;
    for (const name of ['a', 'b', 'a', 'b', 'a'])
      file = tune(t, file, `${name}.test`, { 'warm.enabled': true }, remarks(name));
    for (const words of ['a was no faster', 'b was no faster', '# About b', '# The end'])
      t.equal(file.split(words).length, 2, words);
    t.equal(file.split('# Measured.').length, 3, 'no comment is repeated');
    const used = file.replace(/# (?=pageCache\.)/g, '');
    const ignored = (host) => read(t, used, host).settings.pageCache.ignoredCookies;
    t.same(['a.test', 'b.test', 'other.test'].map(ignored), [['a'], ['b'], []]);
  });
}
