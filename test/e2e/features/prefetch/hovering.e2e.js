import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { json, until } from '../../../features/page-cache/site.js';
import { ownRules, rulesScript } from '../../../features/prefetch/site.js';
import { answer } from '../../../support/servers.js';
import { startBrowser } from '../../support/browser.js';
import { click, hover, linksTo, linkTo, prefetch, showingCookies, startShop } from './shop.js';

const browser = await startBrowser([], { whole: true });
t.teardown(() => browser.close());

const plain = showingCookies('');
const redirect = (location, headers) => answer('', { location, ...headers }, 302);

async function open(t, shop) {
  const tab = await browser.newPage();
  t.teardown(() => tab.close());
  await tab.goto(shop.url);
  return tab;
}

/** The front page has `body`, and it and /a/ are stored. */
async function start(t, body, routes, ...options) {
  const all = { '/': showingCookies(body), '/a/': plain, ...routes };
  const shop = await startShop(t, all, ...options);
  await shop.store('/', '/a/');
  return { shop, tab: await open(t, shop) };
}

t.test('a hover brings the stored page, and the click shows it', async (t) => {
  const { shop, tab } = await start(t, linksTo(['/a/']));
  await prefetch(shop, tab, '/a/');
  t.strictSame(await click(tab, '/a/'), { state: 'nobody', isPrefetched: true });
  t.strictSame(shop.origin.requests, []);
});

t.test('hovering over links that do things does nothing at the origin', async (t) => {
  const acting = {
    '/logout/': redirect('/', { 'set-cookie': 'wordpress_logged_in_a1=; max-age=0' }),
    '/buy/mug/': redirect('/', { 'set-cookie': 'woocommerce_items_in_cart=1; path=/' }),
    '/de/': showingCookies('', { 'set-cookie': 'pll_language=de; path=/' }),
    '/download/7/': answer('PK', { 'content-disposition': 'attachment' }),
    '/go/partner/': redirect('http://partner.test/'),
  };
  const paths = [...Object.keys(acting), '/?add-to-cart=7', '/wp-login.php', '/terms.pdf'];
  const { shop, tab } = await start(t, linksTo([...paths, '/a/']), acting);
  await shop.store('/de/');
  for (const path of paths) await hover(tab, path);
  await prefetch(shop, tab, '/a/');
  await until(() => shop.prefetches.includes('/a/ 200'));
  t.ok(shop.prefetches.includes('/de/ 412'), 'even a stored page is refused, for its cookie');
  t.strictSame(shop.origin.requests, []);
  t.strictSame(await tab.context().cookies(), []);
});

t.test('links that the site or its owner has ruled out are not prefetched', async (t) => {
  const body = `<a href="/1/" rel="external nofollow">1</a><a href="/2/" class="no-prefetch">2</a>
    <div class="no-prefetch"><a href="/3/">3</a></div><a href="/4/" download>4</a>
    ${linksTo(['/own/5/', '/owners/6/', '/a/'])}${rulesScript(ownRules(['/own/*']))}`;
  const { shop, tab } = await start(t, body, {}, { exclude: ['/owners/*'] });
  for (const path of ['/1/', '/2/', '/3/', '/4/', '/own/5/', '/owners/6/']) await hover(tab, path);
  await prefetch(shop, tab, '/a/');
  t.strictSame(shop.prefetches, ['/a/ 200']);
});

t.test('a page that is not stored is asked for once, by the click', async (t) => {
  const body = linksTo(['/new/']) + rulesScript(ownRules([]));
  const { shop, tab } = await start(t, body, { '/new/': plain });
  await prefetch(shop, tab, '/new/');
  t.strictSame(shop.prefetches, ['/new/ 412']);
  t.match(await click(tab, '/new/'), { state: 'nobody' });
  t.equal(shop.asked('/new/').length, 1);
});

t.test("the site's own prefetch, on a press, still reaches the origin", async (t) => {
  const body = linksTo(['/new/']) + rulesScript(ownRules([]));
  const { shop, tab } = await start(t, body, { '/new/': plain });
  const { x, y } = await linkTo(tab, '/new/').boundingBox();
  const session = await tab.context().newCDPSession(tab);
  // A finger presses with no hover before it.
  const touch = (type, touchPoints) =>
    session.send('Input.dispatchTouchEvent', { type, touchPoints });
  await touch('touchStart', [{ x: x + 5, y: y + 5 }]);
  await until(() => shop.prefetches.length > 0);
  t.strictSame(shop.prefetches, ['/new/ 200']);
});

const changes = {
  'adds to the cart': ['woocommerce_items_in_cart=1', "await fetch('/do', { method: 'POST' })"],
  'adds to the cart by a GET': ['woocommerce_items_in_cart=1', "await fetch('/do?add=1')"],
  'logs in': ['wordpress_logged_in_a1=x', "await fetch('/do', { method: 'POST' })"],
  consents: ['cookie_notice_accepted=true', "document.cookie = 'cookie_notice_accepted=true'"],
};

for (const [change, [cookie, script]] of Object.entries(changes)) {
  for (const own of ['', rulesScript(ownRules([]))]) {
    const where = own ? ', on a site with rules of its own' : '';
    t.test(`a visitor who ${change} after a prefetch sees that${where}`, async (t) => {
      const button = `<button onclick="(async () => { ${script}; this.id = 'done'; })()">Do</button>`;
      const setting = (request, response) =>
        json({})(request, response.setHeader('set-cookie', `${cookie}; path=/`));
      const { shop, tab } = await start(t, linksTo(['/a/']) + button + own, { '/do': setting });
      await prefetch(shop, tab, '/a/');
      // A script's cookie is told by the press, and the origin's even without one.
      if (script.includes('fetch')) await tab.locator('button').evaluate((one) => one.click());
      else await tab.locator('button').click({ delay: 80 });
      await tab.locator('#done').waitFor();
      await sleep(200);
      t.equal((await click(tab, '/a/')).state, cookie);
    });
  }
}

const policies = {
  "script-src 'self'": false,
  "default-src 'self' data:; style-src 'unsafe-inline'; script-src 'nonce-abc'": false,
  "script-src 'self' 'unsafe-inline'": true,
};

for (const [policy, hasRules] of Object.entries(policies)) {
  for (const name of ['content-security-policy', 'content-security-policy-report-only']) {
    t.test(`there is no violation of ${name}: ${policy}`, async (t) => {
      const shop = await startShop(t, { '/': showingCookies('', { [name]: policy }) });
      const tab = await browser.newPage();
      t.teardown(() => tab.close());
      await tab.addInitScript(() => {
        window.violations = [];
        addEventListener('securitypolicyviolation', (one) => window.violations.push(one.sample));
      });
      await tab.goto(shop.url);
      await sleep(200);
      t.strictSame(await tab.evaluate(() => window.violations), []);
      t.equal(await tab.locator('script[type=speculationrules]').count(), Number(hasRules));
    });
  }
}

const forwardings = ['event.request', "event.request, { cache: 'no-cache' }", 'event.request.url'];

for (const forwarded of forwardings) {
  t.test(`a service worker's fetch(${forwarded}) takes no hover to the origin`, async (t) => {
    const worker = `addEventListener('activate', (event) => event.waitUntil(clients.claim()));
      addEventListener('fetch', (event) => event.respondWith(fetch(${forwarded})));`;
    const script = (text) => answer(text, { 'content-type': 'text/javascript' });
    const body = `${linksTo(['/a/', '/buy/'])}<script async src="/app.js"></script>`;
    const { shop, tab } = await start(t, body, {
      '/app.js': script("navigator.serviceWorker.register('/worker.js')"),
      '/worker.js': script(worker),
      '/a/': showingCookies(linksTo(['/buy/'])),
    });
    await tab.waitForFunction(() => navigator.serviceWorker.controller);
    await hover(tab, '/buy/');
    await click(tab, '/a/');
    await hover(tab, '/buy/');
    await sleep(300);
    t.strictSame(shop.asked('/buy/'), []);
  });
}
