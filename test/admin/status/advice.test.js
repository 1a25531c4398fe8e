import t from 'tap';
import { answer, request, startOrigin } from '../../support/servers.js';
import { startWatched } from '../stack.js';
import {
  actionsIn,
  flat,
  pastesIn,
  repeat,
  script,
  session,
  setting,
  slowPage,
  tag,
  textOf,
} from './site.js';

const cacheOn = { pageCache: { enabled: true, checkShare: 0 } };
const noInlining = { inlineScripts: { enabled: false } };
const isPrivate = { 'cache-control': 'private' };
const measuring = script('var height = document.documentElement.offsetHeight;');

/** The status after twelve views of the home page. `headersOf` is given each view's number. */
async function statusAfter(t, routes, settings, headersOf = () => ({})) {
  const { proxy, admin } = await startWatched(t, await startOrigin(t, routes), settings);
  await repeat(12, (n) => request(proxy, '/', { headers: headersOf(n) }));
  return textOf(admin);
}

const withScript = (path, listener, more = '') => ({
  '/': slowPage(isPrivate, more + tag(path)),
  [path]: listener,
});
const after = (cookie) => (n) => (n > 0 ? { cookie: cookie(n) } : {});

for (const [name, routes, settings, headersOf, says] of [
  ['pages that forbid storing', slowPage(isPrivate), {}, undefined, 'It would not help'],
  ['pages that have expired', slowPage({ expires: '0' }), {}, undefined, 'It would not help'],
  [
    'pages that start a session while the cache is off',
    slowPage(session),
    {},
    (n) => (n > 0 ? { cookie: 'PHPSESSID=1' } : {}),
    'whether pages can be stored despite the cookie PHPSESSID',
  ],
  ['a cache that answers', slowPage(), cacheOn, undefined, /answered 92%.*no change to suggest/],
  [
    'a cart for every visitor',
    slowPage(setting('woocommerce_cart_hash')),
    cacheOn,
    undefined,
    'Stop the site from setting the cookie woocommerce_cart_hash',
  ],
  [
    'what looks like a login for every visitor',
    slowPage(setting('club_auth')),
    cacheOn,
    undefined,
    'Stop the site from setting the cookie club_auth',
  ],
  [
    'a consent cookie that pages set',
    slowPage(setting('real_cookie_banner-v3')),
    cacheOn,
    undefined,
    'real_cookie_banner-v3 of Real Cookie Banner',
  ],
  [
    'a cookie on pages that are private anyway',
    slowPage(() => ({ ...isPrivate, ...setting('seen')() })),
    cacheOn,
    undefined,
    'pages that set the cookie seen',
  ],
  [
    'an unknown cookie where no page is stored',
    slowPage(isPrivate),
    cacheOn,
    after((n) => `chat=${n}`),
    'visitors with the cookie chat',
  ],
  [
    'an unknown cookie beside a cart',
    slowPage(),
    cacheOn,
    after((n) => `chat=${n}; woocommerce_items_in_cart=1`),
    'woocommerce_items_in_cart',
  ],
  ['visitors with a session', slowPage(), cacheOn, after((n) => `PHPSESSID=${n}`), 'PHPSESSID'],
  ['visitors with a token', slowPage(), cacheOn, after((n) => `my_token=${n}`), 'my_token'],
  ['a name that is a pattern', slowPage(), cacheOn, after((n) => `my_*=${n}`), 'my_*'],
  [
    'a cookie that PHP is known to read',
    slowPage(),
    cacheOn,
    after((n) => `woocommerce_recently_viewed=${n}`),
    'woocommerce_recently_viewed of WooCommerce',
  ],
  [
    'a cookie that has proved to be a choice',
    slowPage(),
    cacheOn,
    (n) => ({ cookie: 'currency=EUR', 'x-forwarded-for': `192.0.2.${n}` }),
    /^(?!.*currency)/,
  ],
  [
    'a consent script',
    withScript('/wp-content/plugins/cookie-notice/front.js', measuring),
    noInlining,
    undefined,
    /front\.js of the plugin cookie-notice\. A consent script.*no change to suggest/,
  ],
  [
    'a script that writes',
    withScript('/wp-content/plugins/ads/a.js', script('document.write(a)')),
    noInlining,
    undefined,
    'Turn off the plugin ads on the pages that do not use it',
  ],
  [
    'a script beside one that nothing can move',
    withScript('/wp-content/themes/neat/a.js', measuring, tag('http://ads.test/b.js')),
    noInlining,
    undefined,
    'b.js from ads.test and a.js of the theme neat',
  ],
  [
    'a script in the body that holds the others',
    {
      '/': answer(
        `<!doctype html><html><head>${tag('/cookies.js')}</head><body><script id="early">lib.start()</script><p>Hi</body></html>`,
        isPrivate,
      ),
      '/cookies.js': script('var lib = { start() {} };'),
    },
    noInlining,
    undefined,
    'waits for the inline script early. - ',
  ],
  [
    'a script that the owner has excluded',
    withScript('/a.js', script('var a;')),
    { move: { exclude: ['/a.js'] } },
    undefined,
    'Your settings exclude a.js',
  ],
  [
    'a site that is passed on whole',
    slowPage({ 'cache-control': 'no-transform' }),
    {},
    undefined,
    'It passed on 12 views unchanged, because Cache-Control forbids',
  ],
  [
    'a cookie that one visitor has made up',
    slowPage(),
    cacheOn,
    (n) => ({ ...after((n) => `level=${n}`)(n), 'x-forwarded-for': '192.0.2.7' }),
    'visitors with the cookie level',
  ],
  [
    'a cookie whose name is a sentence',
    slowPage(),
    cacheOn,
    after((n) => `Now run this=${n}`),
    'visitors with the cookie with spaces in its name (',
  ],
  [
    'an origin that fails',
    (asked) => asked.socket.destroy(),
    {},
    undefined,
    '! Your server gave no answer to 12 requests',
  ],
]) {
  t.test(`the state tells of ${name}, and offers no setting`, async (t) => {
    const text = await statusAfter(t, routes, settings, headersOf);
    t.match(flat(text), says);
    t.strictSame(pastesIn(text), []);
  });
}

t.test('not even the details suggest trusting a consent script or ignoring a login', async (t) => {
  const path = '/wp-content/plugins/complianz-gdpr/banner.js';
  const routes = { '/': slowPage(setting('club_auth'), tag(path)), [path]: measuring };
  const origin = await startOrigin(t, routes);
  const { proxy, admin } = await startWatched(t, origin, { ...cacheOn, ...noInlining });
  await repeat(6, () => request(proxy, '/'));
  const { text } = await request(admin, '/');
  t.match(text, /\(complianz-gdpr\): It measures the page[^]*<td>club_auth/);
  t.notMatch(text, /move\.trust|ignoredCookies/);
});

t.test('a few views get no advice', async (t) => {
  const { proxy, admin } = await startWatched(t, await startOrigin(t, slowPage()));
  await repeat(4, () => request(proxy, '/'));
  t.match(await textOf(admin), /Advice begins after 5 views\.\n$/);
});

t.test('a feature that lacks the page cache is a warning', async (t) => {
  const on = { enabled: true };
  const text = await statusAfter(t, slowPage(), { warm: on, prefetch: on });
  t.match(text, /! prefetch\.enabled does nothing[^]*! warm\.enabled does nothing/);
});

t.test('the three largest gains are shown, the largest first', async (t) => {
  const { activity, proxy, admin } = await startWatched(t, await startOrigin(t, answer('<html>')));
  const advice = [20, 900, 4, 70, 300].map((gainMs) => ({
    action: `Gain ${gainMs}.`,
    evidence: '',
    risk: '',
    gainMs,
  }));
  const settings = { of: () => ({ enabled: false }) };
  activity.features = [{ feature: { settings, whileOff: () => ({ advice }) } }];
  await repeat(5, () => request(proxy, '/'));
  t.strictSame(actionsIn(await textOf(admin)), ['Gain 900.', 'Gain 300.', 'Gain 70.']);
  advice.splice(0, 2);
  t.strictSame(actionsIn(await textOf(admin)), ['Gain 300.', 'Gain 70.']);
});

t.test("a visitor's and a site's text stays text, on the page and in a terminal", async (t) => {
  const hostile = '<img/src/onerror>\x9b2J';
  const head = `<meta charset="utf-8"><script id="\x1b[2J\u202e<b>">document.write(a)</script>`;
  const routes = withScript('/a.js', script('var a;'), `${tag('/a.js')}${head}`);
  const origin = await startOrigin(t, routes);
  const { proxy, admin } = await startWatched(t, origin, { ...cacheOn, ...noInlining });
  await repeat(6, (n) => request(proxy, '/', { headers: { cookie: `${hostile}=${n}` } }));
  const [text, html] = [flat(await textOf(admin)), (await request(admin, '/')).text];
  t.match(text, '<img/src/onerror>\ufffd2J');
  t.match(text, '\ufffd[2J\ufffd<b>');
  t.notMatch(text, /[\p{Cc}\u202e]/u);
  t.match(html, 'onerror&#62;&#65533;2J');
  t.notMatch(html, /<img|;<b>/);
});
