import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import t from 'tap';
import { schema } from '../../../dist/config/schema.js';
import { SharedValues } from '../../../dist/features/page-cache/cookies/shared-values.js';
import { startOrigin, startProxy } from '../../support/servers.js';
import { from, html, showing, startSite, statusOf, textOf } from './site.js';

const cookies = { '/': showing(({ headers }) => headers.cookie ?? '') };
const visitor = (n, cookie) => ({ ...from(`203.0.113.${n}`), ...(cookie && { cookie }) });

/** Each is a visitor's cookie after the banner, and as much of it as the origin has to be sent. */
const CONSENTS = {
  'Cookie Notice': [() => 'cookie_notice_accepted=true', 'cookie_notice_accepted=true'],
  CookieYes: [(n) => `cookieyes-consent=consentid:${n},consent:yes,analytics:yes`, ''],
  Complianz: [
    (n) =>
      `cmplz_policy_id=${n}; cmplz_marketing=allow; cmplz_consented_services=; cmplz_banner-status=dismissed`,
    'cmplz_consented_services=; cmplz_marketing=allow',
  ],
  Cookiebot: [
    (n) =>
      `CookieConsent={stamp:%27a${n}==%27%2Cmarketing:true%2Cver:1%2Cutc:17${n}%2Cregion:%27de%27}`,
    'CookieConsent={stamp:%27%27%2Cmarketing:true%2Cver:1}',
  ],
  Moove: [
    () => 'moove_gdpr_popup=%7B%22strict%22%3A%221%22%7D',
    'moove_gdpr_popup=%7B%22strict%22%3A%221%22%7D',
  ],
};

for (const [name, [cookieOf, sent]] of Object.entries(CONSENTS)) {
  t.test(
    `a visitor who accepts the banner of ${name} gets a hit, made for that choice`,
    async (t) => {
      const { get } = await startSite(t, cookies);
      await get('/', visitor(1));
      await get('/', visitor(1, cookieOf(1)));
      const view = await get('/', visitor(2, cookieOf(2)));
      t.strictSame([statusOf(view), textOf(view)], ['hit', sent]);
      t.equal(textOf(await get('/', visitor(3))), '');
    },
  );
}

t.test('a value that many visitors share becomes a variant', async (t) => {
  const { get } = await startSite(t, cookies);
  await get('/');
  const views = [];
  for (let n = 1; n <= 5; n++) views.push(await get('/', visitor(n, 'over_18=passed')));
  t.strictSame(new Set(views.map(textOf)), new Set(['over_18=passed']));
  t.strictSame(views.map(statusOf).slice(2), [
    'fwd=bypass; detail=cookie',
    'fwd=miss; stored',
    'hit',
  ]);
  t.equal(textOf(await get('/')), '');
  t.match(statusOf(await get('/', visitor(6, 'over_18=failed'))), 'bypass');
  const elsewhere = { ...visitor(7, 'over_18=passed'), host: 'other.test' };
  t.match(statusOf(await get('/', elsewhere)), 'bypass', 'on that host alone');
});

for (const [name, headersOf] of Object.entries({
  'a value for each visitor': (n) => visitor(n % 20, `club=${n % 20}`),
  "one visitor's many views": () => visitor(1, 'club=1'),
  "one device's many IPv6 addresses": (n) => ({ ...from(`2001:db8:1:2::${n}`), cookie: 'club=1' }),
  'a random value, from many networks': (n) => visitor(n, 'club=9f8e7d6c5b4a39281706'),
  'a cart': (n) => visitor(n, 'woocommerce_items_in_cart=1'),
  "another shop's cart": (n) => visitor(n, 'basket=1'),
  'a password': (n) => visitor(n, 'wp-postpass_a=b'),
  'a session': (n) => visitor(n, 'PHPSESSID=a'),
})) {
  t.test(`${name} never becomes one`, async (t) => {
    const { get } = await startSite(t, cookies);
    const seen = new Set();
    for (let n = 1; n <= 40; n++) seen.add(statusOf(await get('/', headersOf(n))));
    t.strictSame([...seen], ['fwd=bypass; detail=cookie']);
  });
}

t.test('no value with under four witnesses is shared, and no name has over eight', async (t) => {
  const sightings = fc.array(fc.tuple(fc.nat(14), fc.nat(11)), { maxLength: 600, size: 'max' });
  let most = 0;
  const holds = (all) => {
    const values = new SharedValues();
    // Sorted by value, each has its turn as the one that all visitors hold.
    for (const [value, witness] of all.sort(([a], [b]) => a - b))
      values.note('host', 'name', `${value}`, `${witness}`);
    const shared = [...Array(15).keys()].filter((value) => values.has('host', 'name', `${value}`));
    const witnesses = (value) => new Set(all.filter(([one]) => one === value).map(([, by]) => by));
    most = Math.max(most, shared.length);
    return shared.every((value) => witnesses(value).size >= 4);
  };
  fc.assert(fc.property(sightings, holds), { seed: 29 });
  t.equal(most, 8);
});

const setting = (cookieOf) => (asked, response) =>
  html(asked.headers.cookie ?? '', { 'set-cookie': cookieOf(asked) })(asked, response);

t.test('a cookie that every newcomer is given is stored, and sent with each hit', async (t) => {
  const line = 'site_lang=de; Max-Age=31536000; path=/';
  const routes = {
    '/de/': (asked, response) =>
      (asked.headers.cookie ? cookies['/'] : setting(() => line))(asked, response),
  };
  const { get, admin } = await startSite(t, routes);
  let view;
  for (let n = 1; n <= 6; n++) {
    view = await get('/de/', visitor(n));
    t.strictSame(view.headers['set-cookie'], [line]);
  }
  t.equal(statusOf(view), 'hit');
  await get('/de/', visitor(1, 'site_lang=de'));
  view = await get('/de/', visitor(2, 'site_lang=de'));
  t.strictSame(
    [statusOf(view), view.headers['set-cookie']],
    ['hit', undefined],
    'once they have it',
  );
  t.notMatch((await admin('/')).text, 'ignoredCookies');
});

t.test("one visitor's many views do not make a cookie everyone's, and no hash is", async (t) => {
  const routes = { '/': setting(() => 'lang=fr'), '/hash': setting(() => 'seen=ea474cc5') };
  const { get } = await startSite(t, routes);
  for (let n = 1; n <= 8; n++) {
    t.match(statusOf(await get('/', visitor(1))), 'set-cookie');
    t.match(statusOf(await get('/hash', visitor(n))), 'set-cookie');
  }
});

t.test(
  'a known variant has few values, and made-up ones shut out none that is shared',
  async (t) => {
    const { get } = await startSite(t, cookies);
    const views = [];
    for (let n = 0; n < 40; n++)
      views.push(statusOf(await get('/', visitor(1, `pll_language=${n}`))));
    t.equal(views.filter((status) => status === 'fwd=miss; stored').length, 32);
    for (let n = 2; n <= 5; n++) await get('/', visitor(n, 'pll_language=de'));
    t.equal(statusOf(await get('/', visitor(6, 'pll_language=de'))), 'hit');
  },
);

t.test("Polylang's cookie is stored at once", async (t) => {
  const { get } = await startSite(t, { '/': setting(() => 'pll_language=de') });
  await get('/', visitor(1));
  const view = await get('/', visitor(2));
  t.strictSame([statusOf(view), view.headers['set-cookie']], ['hit', ['pll_language=de']]);
});

t.test("an experiment's draw is never stored, though many visitors share each side", async (t) => {
  let draws = 0;
  const { get } = await startSite(t, { '/': setting(() => `side=${++draws % 3 ? 'a' : 'b'}`) });
  const seen = new Set();
  for (let n = 1; n <= 30; n++) seen.add(statusOf(await get('/', visitor(n))));
  t.strictSame([...seen], ['fwd=miss; detail=set-cookie']);
});

/** What PHP sends when a session starts, and what WordPress puts in its place on a private page. */
const FROM_PHP = {
  expires: 'Thu, 19 Nov 1981 08:52:00 GMT',
  'cache-control': 'no-store, no-cache, must-revalidate',
  pragma: 'no-cache',
};
const FROM_WORDPRESS = {
  ...FROM_PHP,
  expires: 'Wed, 11 Jan 1984 05:00:00 GMT',
  'cache-control': 'no-cache, must-revalidate, max-age=0, no-store, private',
};

const session = (asked, response) => {
  const script = '<img src="/wp-content/plugins/pixelyoursite/a.gif">';
  const headers = { ...FROM_PHP, 'set-cookie': `PHPSESSID=${randomUUID()}; path=/` };
  html(`${asked.headers.cookie ?? ''}</p><p>${script}`, headers)(asked, response);
};

t.test('where every response starts a session, the owner is told what to do', async (t) => {
  const { get, admin } = await startSite(t, { '/': session });
  const given = new Set();
  for (let n = 1; n <= 8; n++) {
    const view = await get('/', visitor(n));
    t.equal(statusOf(view), 'fwd=miss; detail=set-cookie');
    given.add(view.headers['set-cookie'][0]);
  }
  t.equal(given.size, 8);
  t.match((await admin('/')).text, /PHPSESSID \(PixelYourSite\)<td>.*pageCache\.ignoredCookies/);
});

t.test('an ignored cookie is neither sent for a stored page nor kept from it', async (t) => {
  const cart = showing(({ headers }) => headers.cookie, FROM_WORDPRESS);
  const routes = { '/': session, '/cart/': cart };
  const { get } = await startSite(t, routes, { ignoredCookies: ['PHPSESSID'] });
  for (const [n, status] of ['fwd=miss; stored', 'hit'].entries()) {
    const view = await get('/', visitor(n, `PHPSESSID=${n}`));
    t.strictSame(
      [statusOf(view), textOf(view), view.headers['set-cookie']],
      [status, '', undefined],
    );
    const own = await get('/cart/', visitor(n, `PHPSESSID=${n}`));
    t.equal(textOf(own), `PHPSESSID=${n}`, 'a page that is not stored is still asked for with it');
  }
});

t.test("a session's headers still forbid storing where it is not ignored", async (t) => {
  const { get } = await startSite(t, html('a', FROM_PHP), { ignoredCookies: ['other'] });
  t.equal(statusOf(await get('/')), 'fwd=miss; detail=forbidden');
});

t.test('a login or a cart cannot be ignored', async (t) => {
  const errorFor = (name) =>
    schema.safeParse({ origin: 'http://a.test', pageCache: { ignoredCookies: [name] } }).error;
  for (const name of [
    'wordpress_logged_in_*',
    'wordpress_logged_in_a1',
    'woocommerce_*',
    '*',
    '*session*',
    'comment_author_a',
  ])
    t.match(errorFor(name)?.message, 'no login, cart, comment or password', name);
  for (const name of ['PHPSESSID', 'pys_*', 'woocommerce_recently_viewed'])
    t.notOk(errorFor(name), name);
});

t.test('listing a session or a login as harmless gets a warning', async (t) => {
  const harmlessCookies = ['PHPSESSID', 'wordpress_logged_in_*', 'seen'];
  const pageCache = { enabled: true, harmlessCookies };
  const { logs } = await startProxy(t, await startOrigin(t, {}), { pageCache });
  t.match(
    logs.filter(({ level }) => level === 40).map(({ msg }) => msg),
    {
      length: 2,
      0: /^PHPSESSID .*has no effect.*ignoredCookies/,
      1: /^wordpress_logged_in_\* .*has no effect/,
    },
  );
});
