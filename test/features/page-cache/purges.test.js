import t from 'tap';
import { Allowance } from '../../../dist/features/page-cache/writes/allowance.js';
import { launch } from '../../cli/command.js';
import { answer, open } from '../../support/servers.js';
import { held, html, LOGIN, skewClock, startSite, statusOf, textOf, until } from './site.js';

const AJAX = '/wp-admin/admin-ajax.php';
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const json = (value, status) =>
  answer(JSON.stringify(value), { 'content-type': 'application/json' }, status);
const to = (location) => answer('', { location }, 302);
const elementor = (action) =>
  `actions=${encodeURIComponent(JSON.stringify({ a: { action, data: 'x'.repeat(200_000) } }))}&action=elementor_ajax`;
const xml = (text) =>
  answer(`<methodResponse>${text}</methodResponse>`, { 'content-type': 'text/xml' });
const call = (name) => `<methodCall><methodName>${name}</methodName></methodCall>`;
const multipart =
  '--a\r\nContent-Disposition: form-data; name="action"\r\n\r\ncustomize_save\r\n--a--';

/** Each is a method and a path, the origin's answer, and the request's headers and body. */
const EDITS = {
  'a post': ['POST /wp-json/wp/v2/posts/1', json({}), LOGIN],
  'a post, without pretty links': ['DELETE /?rest_route=/wp/v2/posts/1', json({}), LOGIN],
  'a menu': ['POST /wp-admin/nav-menus.php', html('saved'), LOGIN],
  'a price': ['POST /wp-admin/post.php', to('/wp-admin/post.php?message=1'), LOGIN],
  'a price, by the API': ['PUT /wp-json/wc/v3/products/1', json({}), { authorization: 'Basic a' }],
  'a link to the bin': ['GET /wp-admin/post.php?action=trash&_wpnonce=a', to('edit.php'), LOGIN],
  'a quick edit': [`POST ${AJAX}`, html('row'), { ...LOGIN, ...FORM }, 'a=1&action=inline-save'],
  'the customizer': [`POST ${AJAX}`, json({}), LOGIN, multipart],
  'a setting of a block plugin': [`POST ${AJAX}`, json({}), LOGIN, 'action=my_blocks_save_config'],
  'a post of the type tracks': ['POST /wp-json/wp/v2/tracks/5', json({}), LOGIN],
  'a restored revision': [
    'GET /wp-admin/revision.php?action=restore&_wpnonce=a',
    to('post.php'),
    LOGIN,
  ],
  'a post from an app': ['POST /xmlrpc.php', xml('<params/>'), {}, call('wp.editPost')],
  Elementor: [`POST ${AJAX}`, json({}), { ...LOGIN, ...FORM }, elementor('save_builder')],
};
const VISITS = {
  'a comment': ['POST /wp-comments-post.php', to('http://site.test/post/#comment-3')],
  'an order': ['POST /?wc-ajax=checkout', json({ result: 'success' })],
  'an order from the block': ['POST /wp-json/wc/store/v1/checkout?_locale=site', json({})],
  'an order without scripts': ['POST /checkout/', to('/order-received/1/?key=wc_order_a')],
};
const IDLE = {
  'a heartbeat': [`POST ${AJAX}`, json({}), LOGIN, 'data%5Bsave%5D=1&action=heartbeat'],
  'an autosave': ['POST /wp-json/wp/v2/posts/1/autosaves', json({}), LOGIN],
  "Elementor's preview": [`POST ${AJAX}`, json({}), LOGIN, elementor('render_widget')],
  "a post's lock": [`POST ${AJAX}`, json({}), LOGIN, 'action=wp-remove-post-lock'],
  'a read from an app': ['POST /xmlrpc.php', xml('<params/>'), {}, call('wp.getPosts')],
  'a refused app': ['POST /xmlrpc.php', xml('<fault></fault>'), {}, call('wp.editPost')],
  'a screen': ['GET /wp-admin/edit.php', html('list'), LOGIN],
  "a visitor's call": [`POST ${AJAX}`, json({}), FORM, 'action=save_wishlist'],
  'a form': ['POST /wp-json/contact-form-7/v1/contact-forms/1/feedback', json({})],
  'a cart': ['POST /wp-json/wc/store/v1/cart/add-item', json({}, 201), LOGIN],
  'a refused edit': ['POST /wp-json/wp/v2/posts/1', json({}, 401), LOGIN],
  'an edit that is sent to log in': ['POST /wp-admin/post.php', to('/wp-login.php?a'), LOGIN],
  'a read in disguise': ['POST /wp-json/wp/v2/posts?.method=GET', json([]), LOGIN],
  'a held comment': ['POST /wp-comments-post.php', to('/post/?unapproved=3#comment-3')],
  'a refused order': ['POST /?wc-ajax=checkout', json({ result: 'failure' })],
  "a checkout's field": [
    'POST /wp-json/wc/store/v1/checkout',
    json({}),
    { 'x-http-method-override': 'PUT' },
  ],
};

/** `purges` sends a request, and says whether the stored page was then fetched again. */
async function start(t, settings) {
  let respond;
  const site = await startSite(
    t,
    (asked, response) =>
      asked.headers['x-write']
        ? asked.resume().once('end', () => respond(asked, response))
        : html('page')(asked, response),
    settings,
  );
  async function purges([line, listener, headers, body], path = '/') {
    await site.get(path);
    respond = listener;
    const [method, target] = line.split(' ');
    site.last = await site.ask(method)(target, { ...headers, 'x-write': '1' }, body);
    return statusOf(await site.get(path)) !== 'hit';
  }
  return Object.assign(site, { purges });
}

for (const [name, write] of Object.entries({ ...EDITS, ...VISITS })) {
  t.test(`${name} shows on the next view, and leaves other hosts alone`, async (t) => {
    const { purges, get } = await start(t);
    await get('/', { host: 'other.test' });
    t.ok(await purges(write));
    t.equal(statusOf(await get('/', { host: 'other.test' })), 'hit');
  });
}

t.test('what changes nothing empties nothing', async (t) => {
  const site = await start(t);
  await site.purges(IDLE['a screen']);
  for (const [name, write] of Object.entries(IDLE)) t.notOk(await site.purges(write), name);
  await site.purges(IDLE['a refused order']);
  t.equal(site.last.text, '{"result":"failure"}', 'an answer that was read goes on whole');
});

t.test('an editor purges as often as they save', async (t) => {
  const { purges } = await start(t);
  await purges(IDLE['a screen']);
  for (let save = 0; save < 15; save++) t.ok(await purges(EDITS.Elementor));
});

for (const [name, write] of Object.entries({
  ...VISITS,
  'a forged login': [`POST ${AJAX}`, json({}), LOGIN, 'action=save_wishlist'],
  'a forged envelope': ['POST /wp-json/wp/v2/posts?_envelope', json({}), LOGIN],
  'a forged screen': ['POST /wp-login.php/wp-admin/post.php', html('login'), LOGIN],
  'a forged folder': ['POST /a/wp-admin/post.php?p=1', html('a post'), LOGIN],
})) {
  t.test(`${name} cannot keep the store empty`, async (t) => {
    const { purges } = await start(t);
    for (let sent = 0; sent < 10; sent++) await purges(write);
    t.notOk(await purges(write));
    if (name === 'a comment') t.ok(await purges(write, '/post/'), 'but shows on its own page');
    t.ok(await purges(EDITS['a post']), 'and holds up no editor');
  });
}

t.test('a purge past the allowance is made later, or on closing', async (t) => {
  const later = skewClock(t);
  const purged = [];
  const allowance = new Allowance(async (site) => purged.push(site));
  for (const site of ['a', 'b']) for (let n = 0; n < 10; n++) await allowance.spend(site);
  t.notOk(await allowance.spend('a'));
  later(59_000);
  await allowance.spend('b');
  later(1000);
  await until(() => purged.length > 20);
  await allowance.close();
  t.strictSame(purged.slice(20), ['b', 'a']);
});

t.test('a known editor who leaves before the answer purges too', async (t) => {
  const routes = {
    '/': html('a'),
    '/wp-admin/edit.php': html('list'),
    '/wp-admin/post.php': () => 0,
  };
  const { get, proxy, asked } = await startSite(t, routes);
  await get('/wp-admin/edit.php', LOGIN);
  await get('/');
  const headers = { host: 'site.test', ...LOGIN };
  const write = open(proxy, '/wp-admin/post.php', { method: 'POST', headers });
  write.on('error', () => undefined).end();
  await until(() => asked('/wp-admin/post.php').length > 0);
  write.destroy();
  await until(async () => statusOf(await get('/')) !== 'hit');
  t.equal(asked().length, 2);
});

t.test('with purgeAllHosts, an edit under one name purges the others', async (t) => {
  const { purges, get } = await start(t, { purgeAllHosts: true });
  await get('/', { host: 'other.test' });
  await purges(EDITS['a post']);
  t.not(statusOf(await get('/', { host: 'other.test' })), 'hit');
});

t.test('a fetch that began before a purge is not stored, and nobody joins it', async (t) => {
  const old = held(html('old'));
  const routes = { '/': old };
  const { get, admin, asked } = await startSite(t, routes);
  const first = get('/');
  await until(() => asked().length === 1);
  routes['/'] = html('new');
  await admin('/purge', 'POST');
  t.equal(textOf(await get('/')), 'new');
  old.release();
  t.equal(statusOf(await first), 'fwd=miss; detail=purged');
  t.equal(textOf(await get('/')), 'new');
});

const PAGES = ['site.test/', 'site.test/caf%C3%A9/', 'site.test/shop/a/', 'other.test/shop/a/'];

async function purgedBy({ get }, purge) {
  const view = (url) => get(url.replace(/^[^/]+/, ''), { host: url.split('/')[0] });
  for (const url of PAGES) await view(url);
  const result = await purge();
  const gone = [];
  for (const [at, url] of PAGES.entries()) if (statusOf(await view(url)) !== 'hit') gone.push(at);
  return { result, gone };
}

t.test('the admin port and the command purge a page, a prefix or a host', async (t) => {
  const site = await startSite(t, html('a'));
  for (const [query, args, expected] of [
    ['', [], [0, 1, 2, 3]],
    ['?page=https://www.site.test/caf%25c3%25a9', ['https://site.test/café/'], [1]],
    ['?page=/', ['/'], [0]],
    ['?prefix=/shop/', ['--prefix', '/shop/'], [2, 3]],
    ['?prefix=http://other.test/sh', ['--prefix', 'http://other.test/sh'], [3]],
    ['?host=SITE.test', ['--site', 'site.test'], [0, 1, 2]],
  ]) {
    const byPort = await purgedBy(site, () => site.admin(`/purge${query}`, 'POST'));
    t.strictSame(byPort.gone, expected, query);
    t.strictSame(JSON.parse(byPort.result.text), { purged: 0, pages: expected.length });
    const port = ['--admin-port', new URL(site.adminUrl).port];
    const byCommand = await purgedBy(site, () => launch(t, ['purge', ...port, ...args]).ended);
    t.strictSame(byCommand.gone, expected, args.join(' '));
    t.match(byCommand.result, { status: 0, stdout: `Pages purged: ${expected.length}.` });
  }
  for (const query of ['?page=', '?page=a', '?host=a/b', '?host=', '?page=/&host=a'])
    t.equal((await site.admin(`/purge${query}`, 'POST')).status, 400, query);
  const { ended } = launch(t, ['purge', '--admin-port', new URL(site.origin.url).port]);
  t.match(await ended, { status: 1, stderr: "not Hoistway's admin port" });
});

t.test("Proxy Cache Purge's requests count from listed addresses alone", async (t) => {
  const site = await startSite(t, html('a'), { purgeFrom: ['127.0.0.1'] });
  for (const [path, headers, status, expected] of [
    ['/shop/a/', { 'x-purge-method': 'default' }, 200, [2]],
    ['/shop/.*', { 'x-purge-method': 'regex' }, 200, [2]],
    ['/.*', { 'x-purge-method': 'regex' }, 200, [0, 1, 2]],
    ['/.*', { 'x-purge-method': 'regex', 'x-forwarded-for': '127.0.0.1, 203.0.113.7' }, 403, []],
  ]) {
    const { result, gone } = await purgedBy(site, () => site.ask('PURGE')(path, headers));
    t.strictSame([result.status, gone], [status, expected], path);
  }
});
