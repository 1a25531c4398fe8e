import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { fields } from '../../../dist/config/fields.js';
import { readSources } from '../../../dist/config/load.js';
import { readOptions } from '../../../dist/config/options.js';
import { schema } from '../../../dist/config/schema.js';
import { knownCookies } from '../../../dist/features/page-cache/cookies/known.js';
import { analyticsParameters } from '../../../dist/features/page-cache/rules/harmless.js';
import { settingsOfSite, valueAt } from '../../../dist/settings/sites.js';

const origin = 'http://127.0.0.1:8000';
const directory = t.testdir({ home: { 'hoistway.yaml': `origin: ${origin}` } });
const home = (process.env.HOME = join(directory, 'home'));
const file = join(directory, 'settings.json');

function fromFile(settings) {
  writeFileSync(file, JSON.stringify({ origin, ...settings }));
  return readSources({ file });
}

/** The value and the warnings that each way of giving a setting leads to. */
function* everyWay(name, value) {
  const { variable, reloads } = fields.get(name);
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  const sites = [{ hosts: ['a.test'], [name]: value }];
  const readings = {
    file: fromFile({ [name]: value }),
    variable: readSources({ environment: { HOISTWAY_ORIGIN: origin, [variable]: text } }),
    options: readOptions({ origin, [name]: value }),
    ...(!reloads && { site: fromFile({ sites }), "options' site": readOptions({ origin, sites }) }),
  };
  for (const [way, { settings, warnings }] of Object.entries(readings))
    yield { way, warnings, value: valueAt(settingsOfSite(settings, settings.sites?.[0]), name) };
}

for (const [name, written, meant] of [
  ['pageCache.variantHeaders', ['HTTP_CF_IPCOUNTRY'], ['HTTP_CF_IPCOUNTRY', 'CF-IPCOUNTRY']],
  ['pageCache.variantHeaders', ['$http_cf_ipcountry'], ['cf-ipcountry']],
  ['pageCache.variantHeaders', ['X_Device', 'X-Device'], ['X_Device', 'X-Device']],
  ['pageCache.variantCookies', ['currency=EUR', 'currency=USD'], ['currency']],
  ['pageCache.variantCookies', ['a=1, b', ' c '], ['a', 'b', 'c']],
  ['pageCache.harmlessCookies', ['a=*', "$_COOKIE['b']", '$cookie_c'], ['a', 'b', 'c']],
  ['pageCache.ignoredCookies', ['PHPSESSID=*'], ['PHPSESSID']],
  ['pageCache.readParameters', ['?utm_source=mail', '$arg_gclid'], ['utm_source', 'gclid']],
  ['pageCache.harmlessParameters', ['?ref', '&from', 'é'], ['ref', 'from', '%C3%A9']],
  ['bypass.cookies', ['a, b_*'], ['a', 'b_*']],
  ['bypass.paths', ['/cart/*, /checkout/*'], ['/cart/*', '/checkout/*']],
  ['exclude', ['#slider-css'], ['slider-css']],
  ['move.exclude', ['#consent-js'], ['consent-js']],
  ['convert.formats', ['AVIF', 'WebP'], ['avif', 'webp']],
  ['convert.formats', 'WEBP,AVIF', ['webp', 'avif']],
  ['trustedProxies', ['Loopback', 'FE80::1'], ['loopback', 'FE80::1']],
  ['pageCache.purgeFrom', ['UniqueLocal'], ['uniquelocal']],
  ['pageCache.store', 'Memory', 'memory'],
  ['pageCache.whenBusy', 'Wait', 'wait'],
  ['convert.folder', '~/cache', join(home, 'cache')],
  ['blockStyles.folder', '${HOME}/styles', join(home, 'styles')],
  ['hooks.modules', ['~/a.js', '$HOME/b.js'], [join(home, 'a.js'), join(home, 'b.js')]],
]) {
  t.test(`${name}: ${written} is read as it was meant`, async (t) => {
    for (const { way, ...read } of everyWay(name, written))
      t.strictSame(read, { value: meant, warnings: [] }, way);
  });
}

for (const [name, item, cause] of [
  ['pageCache.variantHeaders', 'GEOIP_COUNTRY_CODE', 'a variable of the web server'],
  ['pageCache.variantHeaders', '$geoip2_country', 'a variable of the web server'],
  ['pageCache.variantCookies', '*=EUR', 'Only names are compared'],
  ['pageCache.variantCookies', 'a=1; Path=/', 'Only names are compared'],
  ['pageCache.harmlessCookies', 'a=b', 'Only names are compared'],
  ['pageCache.harmlessCookies', '"a"', 'quotation mark'],
  ['pageCache.harmlessCookies', 'a b', 'taken as one name'],
  ['pageCache.ignoredCookies', 'a=b', 'Only names are compared'],
  ['pageCache.ignoredCookies', '$cookie_woocommerce_cart_hash', 'is not allowed there'],
  ['pageCache.harmlessParameters', 'ref=mail', 'Only names are compared'],
  ['pageCache.harmlessParameters', 'utm_', 'Add *'],
  ['bypass.cookies', 'consent=no', 'Only names are compared'],
  ['bypass.cookies', '^wp_.*', 'no regular expression'],
  ['bypass.paths', '/shop/?add-to-cart=*', 'without its query'],
  ['bypass.paths', '/(cart|checkout)/*', 'no regular expression'],
  ['prefetch.exclude', '//a.test/out/*', 'without the host'],
  ['exclude', 'wp-content/plugins/a/a.css', 'Start it with *'],
  ['move.exclude', '/wp-content/plugins/a/', "a folder's files"],
  ['remote.hosts', '.cdn.test', 'does not stand for subdomains'],
  ['remote.hosts', 'cdn.test:443', 'Leave the port out'],
  ['cache.hosts', '.cdn.test', 'does not stand for subdomains'],
  ['warm.hosts', 'a.test.', 'Remove the dot'],
]) {
  t.test(`${name}: ${item} stays as it is, with a warning`, async (t) => {
    for (const { way, value, warnings } of everyWay(name, [item])) {
      t.strictSame([value, warnings.length], [[item], 1], way);
      t.match([warnings[0], warnings[0]], [`: ${name} has "`, cause], way);
    }
  });
}

t.test('real names that look like slips give no warning', async (t) => {
  t.strictSame(fromFile({ 'pageCache.harmlessParameters': ['ref_', '~campaign'] }).warnings, []);
});

t.test("a warning names the place, and never a cookie's value", async (t) => {
  const { warnings } = fromFile({ 'pageCache.ignoredCookies': ['PHPSESSID=sesame'] });
  t.match(warnings, [`${file}, line 1: pageCache.ignoredCookies has "PHPSESSID=…".`]);
});

t.test('a value that another source replaces gives no warning', async (t) => {
  fromFile({ 'bypass.cookies': ['a=b'] });
  t.strictSame(readSources({ file, environment: { HOISTWAY_BYPASS_COOKIES: 'a' } }).warnings, []);
});

t.test('a path that only a shell could read stays as it is, with a warning', async (t) => {
  const stays = (folder, cause) => {
    const { settings, warnings } = fromFile({ convert: { folder } });
    t.match([settings.convert.folder, warnings], [join(directory, folder), [cause]], folder);
  };
  for (const folder of ['~www/cache', '$STATE/cache', '%TEMP%/cache', 's3://bucket'])
    stays(folder, 'Write the whole path');
  stays('"/var/cache"', 'quotation mark');
  mkdirSync(join(directory, '~/used'), { recursive: true });
  stays('~/used', 'since that exists');
  process.env.HOME = join(directory, 'absent');
  t.teardown(() => (process.env.HOME = home));
  stays('~/cache', 'no home folder');
});

t.test('the settings file may be in the home folder', async (t) => {
  t.equal(readSources({ file: '~/hoistway.yaml' }).settings.origin, origin);
});

t.test('values that work are neither changed nor warned of', async (t) => {
  const cookies = knownCookies.flatMap(({ harmless = [], variants = [], own = [] }) => [
    ...new Set([...harmless, ...variants, ...own]),
  ]);
  for (const [name, value] of [
    ['pageCache.harmlessCookies', [...cookies, '_pk_id.*']],
    ['pageCache.harmlessParameters', analyticsParameters],
    ['pageCache.variantHeaders', ['CF-IPCountry', 'Http-Version']],
    ['bypass.paths', ['/.well-known/*', '*.php', '/a,b', '/my page/*', '/~me/*']],
    ['exclude', ['a.js', '*/plugins/a/*', '/?custom-css=1', 'https://fonts.test/css?family=A|B']],
    ['cache.hosts', ['cdn.test:8443', '[::1]']],
    ['convert.folder', '/var/cache/a~b'],
  ])
    for (const { way, ...read } of everyWay(name, value))
      t.strictSame(read, { value, warnings: [] }, `${name} by ${way}`);
});

const pieces = ['a', 'B', 'HTTP_', '$', '$cookie_', 'woocommerce_cart_hash', 'avif', '443', 'é'];
const typed = fc
  .array(fc.constantFrom(...pieces, ...'=*_-.,; /?&#~:"', ', '), { minLength: 1, maxLength: 5 })
  .map((parts) => parts.join(''));

t.test(
  'whatever the schema takes still loads, and loads the same once it is printed',
  async (t) => {
    const lists = [...fields.values()].filter(({ holds, kind }) => holds && kind === 'list');
    const property = fc.property(fc.constantFrom(...lists), typed, ({ name }, item) => {
      const written = name.split('.').reduceRight((value, key) => ({ [key]: value }), [item]);
      fc.pre(schema.safeParse({ origin, ...written }).success);
      const { settings } = readOptions({ origin, ...written });
      return JSON.stringify(readOptions(settings).settings) === JSON.stringify(settings);
    });
    t.doesNotThrow(() => fc.assert(property, { seed: 33, numRuns: 3000 }));
  },
);

t.test('no cookie or parameter becomes harmless for the sake of one value', async (t) => {
  const names = fc.constantFrom('harmlessCookies', 'ignoredCookies', 'harmlessParameters');
  const word = fc.stringMatching(/^[a-z\d]{1,8}$/);
  const property = fc.property(names, word, word, (list, name, value) => {
    const { settings, warnings } = readOptions({
      origin,
      pageCache: { [list]: `${name}=${value}` },
    });
    return settings.pageCache[list].join() === `${name}=${value}` && warnings.length === 1;
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 33, numRuns: 200 }));
});
