/** A stored page is fetched as nobody's, and a visitor still gets what only their own request would. */
import { connect } from 'node:net';
import t from 'tap';
import { answer } from '../../support/servers.js';
import {
  cacheOf,
  from,
  held,
  html,
  leave,
  settled,
  showing,
  startSite,
  statusOf,
  textOf,
  until,
} from './site.js';

const [A, B] = [from('203.0.113.7'), from('198.51.100.9')];
const firstAddress = ({ headers }) => headers['x-forwarded-for'].split(',')[0];
const redirect = (location, headers) => answer('', { location, ...headers }, 302);
const choosing = (choose) => (asked, response) => choose(asked)(asked, response);

const BEHIND_CDN = {
  ...A,
  'x-real-ip': '203.0.113.7',
  'x-azure-socket': '203.0.113.7:50123',
  forwarded: 'for=203.0.113.7;proto=https',
  'cf-ipcountry': 'FR',
  'cloudfront-viewer-city': 'Lyon',
};

t.test("no header tells the origin a visitor's address or whereabouts", async (t) => {
  const { get, asked } = await startSite(t, html('a'));
  await get('/', { ...BEHIND_CDN, 'x-origin-key': 'secret' });
  const [{ headers }] = asked();
  t.notMatch(JSON.stringify({ ...headers, host: '' }), /203\.0\.113|127\.0\.0|FR|Lyon/);
  t.match(
    headers,
    { 'x-origin-key': 'secret', forwarded: /proto=https/ },
    'the rest still arrives',
  );
});

t.test('an owner who keys by the country has the address sent', async (t) => {
  const { get, asked } = await startSite(t, html('a'), { variantHeaders: ['CF-IPCountry'] });
  await get('/', BEHIND_CDN);
  t.match(asked()[0].headers, { 'x-forwarded-for': /^203\.0\.113\.7/, 'cf-ipcountry': 'FR' });
});

t.test('an origin that says it varies by the country is sent the country', async (t) => {
  const country = showing(({ headers }) => headers['cf-ipcountry'], { vary: 'CF-IPCountry' });
  const { get, asked } = await startSite(t, { '/': country });
  for (const code of ['FR', 'DE', 'FR', 'DE'])
    t.equal(textOf(await get('/', { 'cf-ipcountry': code })), code);
  t.equal(asked().length, 3);
});

t.test('a page that only some addresses may see is stored for nobody', async (t) => {
  const isLetIn = (asked) => /^(127\.|203\.)/.test(firstAddress(asked));
  const routes = {
    '/': choosing((asked) => (isLetIn(asked) ? html('staff') : html('no', {}, 403))),
  };
  const { get, asked } = await startSite(t, routes);
  for (const visitor of [{}, A, B, A, B])
    t.equal(textOf(await get('/', visitor)), visitor === B ? 'no' : 'staff');
  t.equal(asked().length, 6, 'and is tried as nobody only once');
});

t.test("a firewall's 503 for the fetch that is nobody's reaches no visitor", async (t) => {
  const routes = { '/': html('old') };
  const { get, later } = await startSite(t, routes);
  await get('/', A);
  routes['/'] = choosing((asked) =>
    /^225/.test(firstAddress(asked)) ? html('no', {}, 503) : html('new'),
  );
  later(3_600_000);
  for (const visitor of [A, B]) t.equal(textOf(await get('/', visitor)), 'new');
});

for (const [name, choose] of Object.entries({
  'a link': ({ get }) => get('/?currency=EUR', A),
  'a form': ({ post }) => post('/wp-admin/admin-ajax.php', A, 'action=set_money&currency=EUR'),
})) {
  t.test(
    `a currency that ${name} picks, and the site keeps by address, stays that visitor's`,
    async (t) => {
      const inEuros = new Set();
      const shop = showing((asked) => {
        if (asked.url.includes('EUR') || asked.method === 'POST') inEuros.add(firstAddress(asked));
        return inEuros.has(firstAddress(asked)) ? 'euros' : 'dollars';
      });
      const site = await startSite(t, shop, { checkShare: 1e-9 });
      await choose(site);
      const own = [];
      for (const path of ['/cold/', '/next/', '/third/', '/cold/']) {
        own.push(textOf(await site.get(path, A)));
        const other = await site.get(path, B);
        t.equal(textOf(other), 'dollars');
      }
      t.strictSame(own.slice(2), ['euros', 'euros']);
      t.equal(statusOf(await site.get('/cold/', B)), 'hit', 'and others keep the store');
      t.match((await site.admin('/')).text, 'for a visitor who had sent a query');
      if (name !== 'a link') return;
      await site.get('/next/?currency=EUR', B);
      t.equal(
        textOf(await site.get('/cold/', B)),
        'euros',
        'whoever follows that link next needs no check',
      );
    },
  );
}

t.test('nor does a choice that a plain link makes pass from one fetch to the next', async (t) => {
  const inEuros = new Set();
  const shop = showing((asked) => {
    if (asked.url === '/euro/') inEuros.add(firstAddress(asked));
    return inEuros.has(firstAddress(asked)) ? 'euros' : 'dollars';
  });
  const { get } = await startSite(t, shop);
  await get('/euro/', A);
  t.equal(textOf(await get('/cold/', B)), 'dollars');
});

t.test('a visitor who has only searched keeps getting hits', async (t) => {
  const site = await startSite(t, html('a'), { checkShare: 1e-9 });
  await site.get('/', B);
  await site.get('/?s=fern', A);
  for (let view = 0; view < 6; view++) {
    t.equal(statusOf(await site.get('/', A)), 'hit');
    await settled(site);
  }
  t.equal(cacheOf(site).tally.checks.same, 2);
});

t.test(
  'a visitor from /fr/ is not sent back there by a redirect for want of a referrer',
  async (t) => {
    const home = ({ headers }) =>
      headers.referer ? html('default') : redirect('/fr/', { 'set-cookie': 'pll_language=fr' });
    const { get } = await startSite(t, { '/': choosing(home) });
    for (let view = 0; view < 3; view++) {
      t.equal(textOf(await get('/', { referer: 'http://site.test/fr/' })), 'default');
      t.equal((await get('/')).status, 302);
    }
  },
);

const byLanguage = choosing(({ headers }) =>
  headers['accept-language'] === 'fr' ? redirect('/fr/', { vary: 'Accept-Language' }) : html('en'),
);
const [FRENCH, ENGLISH] = ['fr', 'en'].map((language) => ({ 'accept-language': language }));

t.test('once a redirect with Vary has been seen, its browsers keep getting it', async (t) => {
  const { get } = await startSite(t, { '/': byLanguage });
  for (let round = 0; round < 3; round++) {
    t.equal((await get('/', FRENCH)).status, 302);
    t.equal(statusOf(await get('/', ENGLISH)), round ? 'hit' : 'fwd=miss; stored');
  }
});

t.test(
  'where the page was stored first, the first view in another language finds it',
  async (t) => {
    const site = await startSite(t, { '/': byLanguage }, { checkShare: 1e-9 });
    for (const language of [ENGLISH, FRENCH]) await site.get('/', language);
    await settled(site);
    t.equal((await site.get('/', FRENCH)).status, 302);
    await site.get('/', ENGLISH);
    t.equal(statusOf(await site.get('/', ENGLISH)), 'hit');
  },
);

t.test('a redirect that sets a cookie keeps its query, for the first visitor too', async (t) => {
  const start = choosing(({ url }) =>
    redirect(url.replace('start', 'offer'), { 'set-cookie': 'wp_woocommerce_session_a=1' }),
  );
  const { get } = await startSite(t, { '/start/': start });
  for (const source of ['a', 'b'])
    t.equal(
      (await get(`/start/?utm_source=${source}`)).headers.location,
      `/offer/?utm_source=${source}`,
    );
});

for (const [path, first] of Object.entries({
  '/enter/': redirect('/account/', { 'set-cookie': 'member_token=abc' }),
  '/activate/3f9a1c7e5b2d4680/': html('welcome', { 'cache-control': 'no-cache' }),
  '/confirm/kQzWmpLxTrbNvHsd': redirect('/thanks/'),
  '/download/': answer('a', { 'content-disposition': 'attachment' }),
})) {
  t.test(`${path}, which may work only once, is asked for once`, async (t) => {
    const { get, asked } = await startSite(t, { [path]: first });
    await get(path, { ...A, referer: 'https://mail.test/' });
    t.equal(asked(path).length, 1);
  });
}

t.test('a page that exists only for some addresses is there for them', async (t) => {
  const local = choosing((asked) =>
    /^203/.test(firstAddress(asked)) ? html('here') : html('none', {}, 404),
  );
  const { get } = await startSite(t, local);
  for (let view = 0; view < 3; view++)
    t.equal(textOf(await get('/', { ...A, 'sec-fetch-mode': 'navigate' })), 'here');
  const later = [];
  for (let view = 0; view < 5; view++) later.push(textOf(await get('/a', A)));
  t.strictSame(later.slice(1), Array(4).fill('here'), 'and for a program, after its first request');
});

t.test("a user agent that quotes the page keeps it from nobody else's store", async (t) => {
  const { get } = await startSite(t, html('a sentence that is long enough'));
  t.match(statusOf(await get('/', { 'user-agent': 'sentence that is long enough' })), 'echo');
  t.equal(statusOf(await get('/')), 'fwd=miss; stored');
});

t.test(
  "a load balancer's headers that agree with the request do not keep it from the store",
  async (t) => {
    const { get } = await startSite(
      t,
      showing(({ headers }) => headers['x-original-url']),
    );
    const view = (target, url = target, host = 'site.test') =>
      get(target, { 'x-original-url': url, 'x-original-host': host });
    await view('/a/?gclid=1');
    const again = await view('/a/');
    t.strictSame([statusOf(again), textOf(again)], ['hit', '/a/']);
    t.equal(statusOf(await view('/a/', 'http://site.test/a/')), 'hit');
    for (const [url, host] of [['/b/'], ['http://other.test/a/'], ['/a/', 'other.test']])
      t.equal(statusOf(await view('/a/', url, host)), 'fwd=bypass; detail=header');
  },
);

async function crowd({ get, proxy }, listener) {
  let arrived = 0;
  proxy.app.server.on('request', () => arrived++);
  const views = Array.from({ length: 200 }, (_, n) => get(`/?fbclid=${n}`, from(`203.0.113.${n}`)));
  await until(() => arrived === 200);
  listener.release();
  return [...new Set((await Promise.all(views)).map(textOf))];
}

t.test('200 visitors on a cold page ask the origin once, also just after a 503', async (t) => {
  const routes = { '/': html('down', {}, 503) };
  const site = await startSite(t, routes);
  await site.get('/');
  routes['/'] = held(html('one'));
  t.strictSame(await crowd(site, routes['/']), ['one']);
  t.equal(site.asked().length, 2);
});

t.test('and when the visitor who asked first has left', async (t) => {
  const routes = { '/': held(html('one')) };
  const site = await startSite(t, routes);
  await leave(site, '/', {}, () => site.asked().length === 1);
  t.strictSame(await crowd(site, routes['/']), ['one']);
  t.equal(site.asked().length, 1);
});

t.test('a pipelined request that is dropped before its turn holds up nobody', async (t) => {
  const routes = { '/slow': () => undefined, '/': held(html('one')) };
  const { get, proxy, asked } = await startSite(t, routes);
  const socket = connect(new URL(proxy.url).port, '127.0.0.1');
  socket.write(
    ['/slow?a', '/'].map((path) => `GET ${path} HTTP/1.1\r\nHost: site.test\r\n\r\n`).join(''),
  );
  await until(() => asked('/slow').length + asked().length === 2);
  socket.destroy();
  const view = get('/');
  routes['/'].release();
  t.match(statusOf(await view), /^(hit|fwd=miss; collapsed)$/);
  t.equal(asked().length, 1);
});

for (const [name, body] of Object.entries({
  "PHP's message":
    '<br />\n<b>Fatal error</b>:  Uncaught Error in <b>a.php</b> on line <b>3</b><br />',
  'that message as text': '\nFatal error: Allowed memory size exhausted in a.php on line 3\n',
  "half a page and WordPress's apology":
    '<html><body><p>a<html><body id="error-page">Sorry</body></html>',
})) {
  t.test(`${name} is not stored, and replaces no good page`, async (t) => {
    const routes = { '/': html('good'), '/cold': answer(body) };
    const site = await startSite(t, routes);
    for (const visitor of [A, B])
      t.match(await site.get('/cold', visitor), {
        text: body,
        headers: { 'cache-status': /incomplete/ },
      });
    await site.get('/');
    routes['/'] = answer(body);
    for (const minutes of [11, 1, 30]) {
      site.later(minutes * 60_000);
      t.equal(textOf(await site.get('/', A)), 'good');
      await settled(site);
    }
    t.equal(site.asked().length, 4);
  });
}

t.test('a whole page that quotes such a message is stored', async (t) => {
  const { get } = await startSite(t, html('How to mend Fatal error: memory'));
  t.equal(statusOf(await get('/')), 'fwd=miss; stored');
});
