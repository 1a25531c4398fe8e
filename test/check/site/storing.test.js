import { randomUUID } from 'node:crypto';
import t from 'tap';
import { askStore } from '../../../dist/check/site/storing.js';
import { page } from '../../rewrite/passes/rewriting.js';
import { answer } from '../../support/servers.js';
import { arrivalAt } from './arrival.js';

async function storing(t, cookies, pageCache = {}, headers = {}) {
  const html = page(['', '<img src="/wp-content/plugins/pixelyoursite/a.png">']);
  const files = {
    '/': (req, res) => answer(html, { ...headers, 'set-cookie': cookies() })(req, res),
  };
  const arrival = await arrivalAt(t, files, { pageCache: { enabled: true, ...pageCache } });
  const found = await askStore(arrival, arrival.site.settings);
  return { ...found, names: found.cookies?.map(({ name }) => name).join() };
}

const session = () => [`PHPSESSID=${randomUUID()}`, `_fbp=${randomUUID()}`, 'site_lang=de'];

t.test("each cookie with a visitor's own value is named, with its plugin", async (t) => {
  t.match(await storing(t, session), {
    stored: false,
    detail: 'set-cookie',
    names: /^PHPSESSID,_fbp$/,
    cookies: [{ plugin: 'PixelYourSite', remedy: /ignoredCookies/ }],
  });
});

t.test('with those ignored the page is stored, though it sets a shared value', async (t) => {
  const found = await storing(t, session, { ignoredCookies: ['PHPSESSID', '_fbp'] });
  t.strictSame([found.stored, found.names], [true, undefined]);
});

t.test('a cart for everyone is named alone, and cannot be ignored', async (t) => {
  const found = await storing(t, () => ['woocommerce_items_in_cart=1', 'site_lang=de']);
  t.match(found, { stored: false, names: /^woocommerce_items_in_cart$/ });
  t.notMatch(found.cookies[0].remedy, 'ignoredCookies');
});

t.test('a cause that would remain without the cookie is told too', async (t) => {
  const found = await storing(t, () => [`id=${randomUUID()}`], {}, { vary: '*' });
  t.match(found, { stored: false, detail: 'forbidden', names: /^id$/ });
  t.notMatch(found.cookies[0].remedy, 'ignoredCookies', 'and ignoring it is not advised');
});
