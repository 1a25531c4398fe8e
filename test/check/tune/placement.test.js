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

function tune(t, text, host, patch, more, origin = 'http://a') {
  const { site, settings, unset } = read(t, text, host);
  const given = { text, host, site, unset, settings: patched(settings, unset), origin };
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

t.test("the first site's remedy, once in use, does not hold for a second", async (t) => {
  const patch = { 'pageCache.enabled': true, 'pageCache.ignoredCookies': ['PHPSESSID'] };
  const one = tune(t, '', 'a.test', {}, { remedy: { patch, note: 'Think.' } });
  const used = tune(t, one, 'b.test', {}).replace(/^# (?=pageCache\.)/gm, '');
  const cacheOf = (host) => read(t, used, host).settings.pageCache;
  t.strictSame(
    [cacheOf('a.test').enabled, cacheOf('a.test').ignoredCookies],
    [true, ['PHPSESSID']],
  );
  t.strictSame([cacheOf('b.test').enabled, cacheOf('b.test').ignoredCookies], [false, []]);
});

t.test('a second site keeps the variants of the top level', async (t) => {
  const text = tune(t, `${first}pageCache.variantHeaders: [cf-ipcountry]\n`, 'b.test', {});
  t.same(read(t, text, 'b.test').settings.pageCache.variantHeaders, ['cf-ipcountry']);
});

t.test("a second site's origin is its own, even where the first has none", async (t) => {
  let text = tune(t, '', 'a.test', { 'warm.enabled': true }, {}, '');
  for (let run = 0; run < 2; run++) text = tune(t, text, 'b.test', {}, {}, 'http://b');
  const origins = ['a.test', 'b.test'].map((host) => read(t, text, host).settings.origin);
  t.same(origins, ['http://none', 'http://b']);
  t.equal(read(t, tune(t, 'origin:\n', 'a.test', {}), 'a.test').settings.origin, 'http://a');
});

t.test('comments on items and under empty keys stay, and so do many aliases', async (t) => {
  const entries = Array.from({ length: 120 }, (_, n) => `  - { hosts: [s${n}.test], keep: *k }\n`);
  for (const [text, comments] of [
    [
      'sites:\n  - hosts: [a.test]\n    exclude:\n      # first\n      - one # second\n    convert:\n      # third\n',
      ['# first', '# second', '# third'],
    ],
    ['sites:\n  # - hosts: [old.test]\nport: 8080\n', ['# - hosts: [old.test]']],
    [`keep: &k [.open] # shared\nsites:\n${entries.join('')}`, ['# shared']],
  ]) {
    const file = tune(t, `origin: http://a\n${text}`, 'a.test', {
      exclude: ['two'],
      'convert.enabled': true,
    });
    for (const comment of comments) t.match(file, comment);
    const { exclude, convert } = read(t, file, 'a.test').settings;
    t.same([exclude.at(-1), convert.enabled], ['two', true]);
  }
});
