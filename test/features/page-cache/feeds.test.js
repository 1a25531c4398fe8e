/** Changes that do not pass through Hoistway. */
import t from 'tap';
import { answer } from '../../support/servers.js';
import { cacheOf, held, html, leave, settled, startSite, statusOf, textOf, until } from './site.js';

async function start(t, { feed = '/feed/', headers, more } = {}) {
  const state = { price: 10 };
  const routes = {
    '/': (...exchange) => html(state.price, headers)(...exchange),
    [feed]: (asked, response) => {
      const etag = `"${state.price}"`;
      const status = asked.headers['if-none-match'] === etag ? 304 : 200;
      answer('', { 'content-type': 'application/rss+xml', etag }, status)(asked, response);
    },
    ...more,
  };
  const site = await startSite(t, routes);
  await site.get('/', { cookie: '_ga=1', 'x-forwarded-for': '203.0.113.7' });
  await settled(site);
  /** Gives the page as it is after so long, once a view has shown Hoistway the time. */
  async function after(ms) {
    site.later(ms);
    await site.get('/');
    await settled(site);
    return site.get('/');
  }
  return { ...site, state, routes, after };
}

const api = (url) => ({ link: `<${url}>; rel="https://api.w.org/"` });

for (const [name, site] of Object.entries({
  'a site at the root': {},
  'a site in a folder': { feed: '/blog/feed/', headers: api('http://site.test/blog/wp-json/') },
  'a site with plain links': {
    feed: '/index.php',
    headers: api('http://site.test/index.php?rest_route=/'),
  },
  'a site whose feed has moved': {
    feed: '/en/feed/',
    more: { '/feed/': answer('', { location: 'http://site.test/en/feed/' }, 302) },
  },
})) {
  t.test(`on ${name}, a price that a script changes shows within a minute`, async (t) => {
    const { state, after, asked } = await start(t, site);
    state.price = 12;
    t.equal(textOf(await after(40_000)), '10');
    t.equal(textOf(await after(6000)), '12');
    t.notMatch(
      JSON.stringify(asked(site.feed ?? '/feed/')),
      /_ga|203\.0/,
      "the request is nobody's",
    );
  });
}

t.test('an unchanged feed costs a 304, and outdates nothing', async (t) => {
  const { after, asked } = await start(t);
  t.equal(statusOf(await after(46_000)), 'hit');
  t.match(asked('/feed/'), { length: 2, 1: { headers: { 'if-none-match': '"10"' } } });
  t.equal(asked().length, 1);
});

t.test('calls to the cron that keep coming do not put the feed off', async (t) => {
  const site = await start(t, { more: { '/wp-cron.php': answer('') } });
  site.state.price = 12;
  await until(async () => (await site.get('/wp-cron.php')) && cacheOf(site).tally.purges.feed > 0);
  t.equal(textOf(await site.get('/')), '12');
});

t.test('a feed that fails for a while loses no change', async (t) => {
  const { state, after, routes } = await start(t, { headers: { 'cache-control': 'max-age=9000' } });
  const feed = routes['/feed/'];
  for (const status of [503, 403]) {
    routes['/feed/'] = html('down', {}, status);
    t.equal(statusOf(await after(46_000)), 'hit');
  }
  routes['/feed/'] = feed;
  state.price = 12;
  t.equal(textOf(await after(46_000)), '12');
});

t.test(
  'a site without a feed is asked for one once an hour, and its cron still starts',
  async (t) => {
    const { after, asked } = await start(t, { feed: '/elsewhere/' });
    for (let minute = 0; minute < 3; minute++) t.equal(statusOf(await after(60_000)), 'hit');
    t.strictSame([asked('/feed/').length, asked().length], [1, 4]);
  },
);

t.test(
  "what WordPress's cron publishes shows within seconds, with no view to prompt it",
  async (t) => {
    const cron = held(answer(''));
    const site = await start(t, { more: { '/wp-cron.php': cron } });
    // WordPress hangs up on its own call at once.
    const options = { method: 'POST', body: 'a' };
    await leave(
      site,
      '/wp-cron.php?doing_wp_cron=1',
      options,
      () => site.asked('/wp-cron.php').length > 0,
    );
    site.state.price = 12;
    cron.release();
    await until(() => cacheOf(site).tally.purges.feed === 1);
    t.equal(textOf(await site.get('/')), '12');
  },
);
