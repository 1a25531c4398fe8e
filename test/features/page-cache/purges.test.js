import t from 'tap';
import { Allowance } from '../../../dist/features/page-cache/writes/allowance.js';
import { launch } from '../../cli/command.js';
import { answer } from '../../support/servers.js';
import {
  cacheOf,
  held,
  html,
  json,
  leave,
  LOGIN,
  settled,
  skewClock,
  startSite,
  statusOf,
  textOf,
  until,
} from './site.js';

const AJAX = '/wp-admin/admin-ajax.php';
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const to = (location) => answer('', { location }, 302);
const elementor = (action, status = 'publish') =>
  `actions=${encodeURIComponent(JSON.stringify({ a: { action, data: { status, elements: 'x'.repeat(200_000) } } }))}&action=elementor_ajax`;
const xml = (text) =>
  answer(`<methodResponse>${text}</methodResponse>`, { 'content-type': 'text/xml' });
const call = (name) => `<methodCall><methodName>${name}</methodName></methodCall>`;
const calls = (...names) =>
  call('system.multicall') +
  names
    .map(
      (name) => `<member><name>methodName</name><value><string>${name}</string></value></member>`,
    )
    .join('');
const jetpack = (method) => `${call('jetpack.jsonAPI')}<value><string>${method}</string></value>`;
const SCREEN = { 'cache-control': 'no-cache', 'x-frame-options': 'SAMEORIGIN' };
const FROM_POST = { referer: 'http://site.test/post/' };
const CUSTOMER = { ...FROM_POST, cookie: 'wordpress_logged_in_a1=customer%7C1' };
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
  'a post among several calls': [
    'POST /xmlrpc.php',
    xml('<params/>'),
    {},
    calls('wp.getPost', 'wp.editPost'),
  ],
  'a post through Jetpack': ['POST /xmlrpc.php?for=jetpack', xml('<params/>'), {}, jetpack('POST')],
  "a post through Jetpack's API": [
    'POST /?rest_route=/wp/v2/posts/1&_for=jetpack&signature=a',
    json({}),
  ],
  'a menu under /~bob/': ['POST /~bob/wp-admin/nav-menus.php', html('saved', SCREEN), LOGIN],
  'a menu under /v2.0/': ['POST /v2.0/wp-admin/nav-menus.php', html('saved', SCREEN), LOGIN],
  'a new term': [
    `POST ${AJAX}`,
    json({}),
    { ...LOGIN, referer: 'http://site.test/wp-admin/edit-tags.php' },
    'action=add-tag',
  ],
  Elementor: [`POST ${AJAX}`, json({}), { ...LOGIN, ...FORM }, elementor('save_builder')],
};
const VISITS = {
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
  spam: ['POST /wp-comments-post.php', to('/post/#comment-3'), FROM_POST],
  "Elementor's autosave": [`POST ${AJAX}`, json({}), LOGIN, elementor('save_builder', 'autosave')],
  'a search in the list of posts': [
    'GET /wp-admin/edit.php?s=fern&_wpnonce=a&action=-1&action2=-1',
    to('edit.php?s=fern'),
    LOGIN,
  ],
  "a customer's cart": [
    `POST ${AJAX}`,
    json({}),
    CUSTOMER,
    'action=woocommerce_add_to_cart&product_id=1',
  ],
  "a customer's wishlist": [`POST ${AJAX}`, json({}), CUSTOMER, 'action=update_wishlist'],
  'a login': ['POST /wp-login.php', to('http://site.test/')],
  "the cart's fragments": ['POST /?wc-ajax=get_refreshed_fragments', json({}), FROM_POST],
  'guesses at a password': ['POST /xmlrpc.php', xml('<params/>'), {}, calls('wp.getUsersBlogs')],
  'a read through Jetpack': ['POST /xmlrpc.php?for=jetpack', xml('<params/>'), {}, jetpack('GET')],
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
    t.ok(await purges(EDITS['a post']), 'and holds up no editor');
  });
}

for (const folder of ['/~bob', '/v2.0']) {
  t.test(`an editor under ${folder}/ purges as often as they save`, async (t) => {
    const { purges } = await start(t);
    await purges([`GET ${folder}/wp-admin/edit.php`, html('list', SCREEN), LOGIN]);
    for (let save = 0; save < 15; save++) t.ok(await purges(EDITS['a quick edit']));
  });
}

t.test('the latest change past the allowance is made later, or on closing', async (t) => {
  const later = skewClock(t);
  const made = [];
  const allowance = new Allowance(10, 60_000);
  const spend = (key, name = key) => allowance.spend(key, async () => made.push(name));
  for (const key of ['a', 'b']) for (let n = 0; n < 10; n++) await spend(key);
  t.notOk(await spend('a'));
  await spend('a', 'latest');
  later(59_000);
  await spend('b');
  later(1000);
  await until(() => made.length > 20);
  await allowance.close();
  t.strictSame(made.slice(20), ['b', 'latest']);
});

for (const [name, write] of Object.entries({
  'a comment': [
    'POST /wp-comments-post.php',
    to('http://site.test/post/comment-page-2/#comment-3'),
    FROM_POST,
  ],
  "a member's reply": ['POST /post/', to('/post/#post-9'), CUSTOMER],
  'a form that shows its result': ['POST /post/?utm_source=a', html('thanks')],
  'an unknown method': ['M-SEARCH /post/', html('done')],
})) {
  t.test(`${name} shows on its own page at once, and on no other`, async (t) => {
    const { purges } = await start(t);
    t.ok(await purges(write, '/post/'));
    t.notOk(await purges(write, '/'));
    for (let sent = 0; sent < 10; sent++) await purges(write, '/post/');
    t.notOk(await purges(write, '/post/'), 'and cannot keep that page out of the store');
  });
}

t.test('writes to URLs that are not stored hold up no reply', async (t) => {
  const site = await start(t);
  for (let n = 0; n < 70; n++) await site.post(`/form/${n}`);
  t.ok(await site.purges(['POST /post/', html('thanks')], '/post/'));
});

t.test("a write that fails, or names another host's page, removes nothing", async (t) => {
  const { purges } = await start(t);
  t.notOk(await purges(['POST /post/', html('no', {}, 403)], '/post/'));
  t.notOk(await purges(['POST /form/', to('http://other.test/post/')], '/post/'));
});

t.test("a guest's comment through admin-ajax.php is fetched behind the stored page", async (t) => {
  const routes = { '/post/': html('none'), '/': html('home'), [AJAX]: json({}) };
  const { get, post, asked } = await startSite(t, routes);
  for (const path of ['/post/', '/']) await get(path);
  routes['/post/'] = held(html('one comment'));
  await post(AJAX, FROM_POST, 'action=wpdAddComment');
  await until(() => asked('/post/').length === 2);
  t.equal(statusOf(await get('/post/')), 'hit');
  routes['/post/'].release();
  await until(async () => textOf(await get('/post/')) === 'one comment');
  t.strictSame([asked('/post/').length, asked().length], [2, 1]);
});

for (const [name, target] of Object.entries({
  'admin-ajax.php': () => `${AJAX}?action=count`,
  'the API': (n) => `/wp-json/views/v1/hit/${n}`,
  "the page's own URL": (n) => `/${n}/`,
})) {
  t.test(`a counter that posts to ${name} on every view costs next to nothing`, async (t) => {
    const site = await startSite(t, html('a'), { checkShare: 1e-9 });
    const fetches = () =>
      site.origin.requests.filter(({ method, url }) => method === 'GET' && url !== '/feed/').length;
    for (let view = 0; view < 100; view++) {
      const n = view % 10;
      const visitor = { 'x-forwarded-for': `203.0.113.${view}` };
      await site.get(`/${n}/`, visitor);
      await site.post(target(n), {
        ...visitor,
        referer: `http://site.test/${n}/`,
        'sec-fetch-dest': 'empty',
      });
    }
    await settled(site);
    t.ok(fetches() <= 10 + 4, `${fetches()} fetches of 10 pages`);
  });
}

for (const [name, [line, respond, headers, body]] of Object.entries({
  'an editor': EDITS['a price'],
  'an editor in Elementor': EDITS.Elementor,
  'a buyer': VISITS['an order'],
  'a buyer without scripts': VISITS['an order without scripts'],
})) {
  t.test(`what PHP commits after ${name} has left shows`, async (t) => {
    const target = line.split(' ')[1];
    const committed = held(respond);
    let [text, hasArrived] = ['old', false];
    const site = await startSite(t, (asked, response) => {
      if (asked.method === 'GET') return html(text)(asked, response);
      asked.resume().once('end', () => {
        hasArrived = true;
        committed(asked, response);
      });
    });
    await leave(site, target, { method: 'POST', headers, body }, () => hasArrived);
    await site.get('/');
    t.equal(statusOf(await site.get('/')), 'hit');
    const { purges } = cacheOf(site).tally;
    const before = purges.editor + purges.visitor;
    text = 'new';
    committed.release();
    await until(() => purges.editor + purges.visitor > before);
    await until(async () => textOf(await site.get('/')) === 'new');
  });
}

t.test('a checkout that is sent and left is no order unless the origin says so', async (t) => {
  const refusal = held(json({ result: 'failure' }));
  const site = await startSite(t, (...exchange) =>
    (exchange[0].method === 'POST' ? refusal : html('a'))(...exchange),
  );
  await site.get('/');
  await leave(site, '/?wc-ajax=checkout', { method: 'POST' }, () => site.asked().length === 2);
  refusal.release();
  await site.get('/other');
  t.equal(statusOf(await site.get('/')), 'hit');
});

t.test('only so many writes outlast their senders', async (t) => {
  let closed = 0;
  const site = await startSite(t, (_asked, response) => response.once('close', () => closed++));
  for (let n = 1; n <= 103; n++)
    await leave(site, '/', { method: 'POST' }, () => site.asked().length === n);
  await until(() => closed === 3);
  t.equal(site.asked().length - closed, 100);
});

t.test("members' replies by script each show at once", async (t) => {
  const { purges } = await start(t);
  const headers = { ...CUSTOMER, 'sec-fetch-dest': 'empty' };
  for (let n = 0; n < 6; n++)
    t.ok(await purges([`POST /topic/${n}/`, json({}), headers], `/topic/${n}/`));
});

t.test('a known editor whose write is never answered outdates the site too', async (t) => {
  const routes = {
    '/': html('a'),
    '/wp-admin/edit.php': html('list'),
    '/wp-admin/post.php': () => 0,
  };
  const site = await startSite(t, routes);
  await site.get('/wp-admin/edit.php', LOGIN);
  await site.get('/');
  const options = { method: 'POST', headers: LOGIN };
  await leave(
    site,
    '/wp-admin/post.php',
    options,
    () => site.asked('/wp-admin/post.php').length > 0,
  );
  await until(async () => statusOf(await site.get('/')) !== 'hit');
  t.equal(site.asked().length, 2);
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
