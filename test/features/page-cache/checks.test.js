import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import t from 'tap';
import { findDifference } from '../../../dist/features/page-cache/checks/compare.js';
import { cacheOf, from, html, settled, startSite, statusOf, textOf, until } from './site.js';

const [HERE, ABROAD] = [from('203.0.113.1'), from('198.51.100.1')];

async function start(t, respond) {
  const listener = (asked, response) =>
    respond(asked.headers['x-forwarded-for'].startsWith('198'))(asked, response);
  const site = await startSite(t, listener, { checkShare: 1 });
  await site.get('/', HERE);
  await site.get('/', ABROAD);
  const { checks } = site.running('pageCache').sites[0].tally;
  await until(() => checks.same + checks.differs > 0);
  return site;
}

t.test('a price that is picked by address ends the storing of its page', async (t) => {
  const { get, admin } = await start(t, (isAbroad) =>
    html(`${isAbroad ? '$12' : '10 &euro;'}</p><p id="${randomUUID()}">`),
  );
  for (const [visitor, price] of [
    [ABROAD, '$12'],
    [HERE, '10 &euro;'],
    [ABROAD, '$12'],
  ]) {
    const view = await get('/', visitor);
    t.strictSame([textOf(view), statusOf(view)], [price, 'fwd=bypass; detail=differs']);
  }
  t.match((await admin('/')).text, /site\.test\/<\/b> differs .*p&#62;10 &#38;euro;&#60;\/p/);
  await admin('/purge?page=/', 'POST');
  t.equal(statusOf(await get('/', HERE)), 'fwd=miss; stored', 'until the owner purges it');
});

t.test('so does a language that is picked by a header', async (t) => {
  const listener = (asked, response) => html(asked.headers['accept-language'])(asked, response);
  const { get, running } = await startSite(t, listener, { checkShare: 1 });
  const view = (language) => get('/', { 'accept-language': language });
  for (const language of ['en', 'de']) await view(language);
  await until(() => running('pageCache').sites[0].tally.checks.differs > 0);
  const next = await view('de');
  t.strictSame([textOf(next), statusOf(next)], ['de', 'fwd=bypass; detail=differs']);
});

t.test('so does a redirect for some visitors', async (t) => {
  const { get } = await start(t, (isAbroad) =>
    html('a', { location: '/en/' }, isAbroad ? 302 : 200),
  );
  t.equal((await get('/', ABROAD)).status, 302);
});

for (const [name, respond] of Object.entries({
  'nonces and random ids': () => html(`<i id="${randomUUID()}">${Math.random()}</i>`),
  "a firewall's refusal": (isAbroad) => html('a', {}, isAbroad ? 403 : 200),
})) {
  t.test(`${name} do not`, async (t) => {
    const { get } = await start(t, respond);
    t.equal(statusOf(await get('/', HERE)), 'hit');
  });
}

t.test('a difference is found among shuffled lists, which seldom pass for one', async (t) => {
  const products = fc.shuffledSubarray([...'abcdefgh'], { minLength: 3, maxLength: 3 });
  const lists = fc.sample(products, { seed: 21, numRuns: 8000 });
  const pageIn = (money) => async () => `<b>${money}</b><li>${lists.pop().join('<li>')}`;
  let [found, mistaken] = [0, 0];
  for (let check = 0; check < 300; check++) {
    found += Boolean(await findDifference(await pageIn('€')(), pageIn('$'), pageIn('€')));
    mistaken += Boolean(await findDifference(await pageIn('€')(), pageIn('€'), pageIn('€')));
  }
  t.equal(found, 300);
  t.ok(mistaken <= 9, `${mistaken} mistaken`);
});

t.test("a difference is shown with the words around it, and none of the visitor's", async (t) => {
  const page =
    (rate, more = '') =>
    async () =>
      `<script>var shop = {"decimals":${rate},"symbol":"$"}</script><b>Welcome</b>${more}<i>Sale</i>`;
  const differing = (other) => page(0)().then((stored) => findDifference(stored, other, page(0)));
  t.match((await differing(page(2))).text, 'var shop = {"decimals":0,"symbol"');
  const { text } = await differing(page(0, 'Dear guest from Lyon'));
  t.match(text, 'Welcome</b>…<i>Sale');
});

const queryOf = ({ url }) => new URL(url, 'http://site.test').searchParams;

async function landed(t, listener, target) {
  const site = await startSite(t, listener, { checkShare: 1e-9 });
  await site.get(target);
  await settled(site);
  return site;
}

t.test("a parameter that PHP puts into a form's field is found, for that page", async (t) => {
  const form = (asked, response) => {
    const id = asked.url.startsWith('/form/') ? queryOf(asked).get('gclid') : '';
    html(`<input name="click" value="${id ?? ''}">`)(asked, response);
  };
  const { get, admin } = await landed(t, form, '/form/?gclid=first');
  t.match((await get('/form/?gclid=second')).text, 'value="second"');
  t.equal(statusOf(await get('/form/?fbclid=a')), 'hit');
  t.equal(statusOf(await get('/other/?gclid=a')), 'fwd=miss; stored');
  const { text } = await admin('/');
  t.match(text, /with gclid in the URL.*click.*readParameters/);
  t.notMatch(text, 'first</');
});

t.test('a parameter that PHP puts into a cookie is found, for all pages', async (t) => {
  const tracking = (asked, response) => {
    const source = queryOf(asked).get('utm_source');
    html('a', source && { 'set-cookie': `source=${source}.${Math.random()}` })(asked, response);
  };
  const { get, admin } = await landed(t, tracking, '/?utm_source=a');
  t.match((await get('/other/?utm_source=b')).headers['set-cookie'], [/^source=b/]);
  t.match((await admin('/')).text, '<code>Set-Cookie: source</code>');
});

t.test(
  'a query that WordPress only repeats in links is checked once, and is no difference',
  async (t) => {
    const repeating = ({ url }, response) => {
      const link = url.replaceAll('&', '&#038;');
      const text = `<a href="${link}#respond"></a><a href="/in?to=${encodeURIComponent(url)}"></a><script>at = ${JSON.stringify(url).replaceAll('/', '\\/')}</script>`;
      html(text)(undefined, response);
    };
    const site = await landed(t, repeating, '/?utm_source=a&gclid=b');
    t.equal(statusOf(await site.get('/?gclid=c&utm_source=d')), 'hit');
    await settled(site);
    t.same(cacheOf(site).tally.checks, { same: 1, differs: 0 });
  },
);

t.test('a cookie that only some visitors are given ends the storing of its page', async (t) => {
  const { get } = await start(t, (isAbroad) => html('a', isAbroad && { 'set-cookie': 'land=us' }));
  t.strictSame((await get('/', ABROAD)).headers['set-cookie'], ['land=us']);
});

t.test('the status page and the metrics count hits, and cookies by name alone', async (t) => {
  const { get, admin } = await startSite(t, html('a'));
  for (const cookie of ['', '', '_ga=1', '<b>=secret', '<b>=secret; secret'])
    await get('/', { cookie });
  const { text } = await admin('/');
  t.match(text, /hit rate<\/dt><dd>40%/);
  t.match(text, '<td>&#60;b&#62;<td>2');
  t.notMatch(text, 'secret');
  const metrics = (await admin('/metrics')).text;
  t.match(metrics, 'hoistway_page_cache_lookups_total{result="hit"} 2');
  t.match(metrics, 'hoistway_page_cache_skips_total{reason="cookie"} 2');
});

t.test("what is found of one site is not shown or forgotten with another's", async (t) => {
  const sites = [{ hosts: ['a.test'] }, { hosts: ['b.test'] }];
  const { get, admin, running } = await startSite(t, html('a'), {}, { sites });
  await running('pageCache').store.purge({
    entry: 'b.test',
    site: 'b.test',
    path: '/',
    differs: 'euros',
  });
  t.match((await admin('/?site=b.test')).text, 'euros');
  t.notMatch((await admin('/?site=a.test')).text, 'euros');
  for (const [entry, status] of [
    ['a.test', 'differs'],
    ['b.test', 'stored'],
  ]) {
    await running('pageCache').store.purge({ entry, isManual: true });
    t.match(statusOf(await get('/', { host: 'b.test' })), status);
  }
});
