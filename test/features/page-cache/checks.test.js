import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import t from 'tap';
import { findDifference } from '../../../dist/features/page-cache/checks/compare.js';
import { html, startSite, statusOf, textOf, until } from './site.js';

const from = (address) => ({ 'x-forwarded-for': address });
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
  t.match((await admin('/')).text, /site\.test\/<td>.*lacks <code>10 &#38;euro;/);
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
