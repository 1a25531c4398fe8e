// Each setting that the status offers is pasted into a running server's file, as an owner would.
import t from 'tap';
import { integrityOf } from '../../../dist/digest.js';
import { startOtherHosts } from '../../features/remote/hosts.js';
import { js } from '../../features/remote/site.js';
import { startWithFile } from '../../proxy/sites/stack.js';
import { answer, startOrigin } from '../../support/servers.js';
import { flat, pastesIn, repeat, script, session, slowPage, tag, textOf } from './site.js';

const SLIDER = '/wp-content/plugins/slider/slider.js';
const sliding = 'var height = document.documentElement.offsetHeight;';
const photo = answer('x'.repeat(200_000), { 'content-type': 'image/jpeg', etag: '"a"' });
const outcome = ({ headers }) => headers['x-hoistway'];
const cacheStatus = ({ headers }) => headers['cache-status'] ?? '';
const home = (get) => get('/');

const hosts = await startOtherHosts(js('var lib;'));
t.teardown(hosts.stop);

/** `top` and `own` are lines of the file. After `paste`, `result` of the last view is `after`. */
const cases = {
  'the page cache, where pages can be stored': {
    routes: { '/': slowPage() },
    own: 'pageCache: { checkShare: 0 }',
    paste: 'pageCache.enabled: true',
    says: 'Turn on the page cache',
    result: cacheStatus,
    after: /hit/,
  },
  "a plugin's session, beside the cookies that the top level ignores": {
    routes: {
      '/': slowPage(session, '<link rel="icon" href="/wp-content/plugins/pixelyoursite/a.png">'),
    },
    top: 'pageCache: { enabled: true, ignoredCookies: ["*_old"] }',
    paste: "pageCache.ignoredCookies: ['*_old', 'PHPSESSID']",
    says: /Ignore the cookie PHPSESSID of PixelYourSite.*hoistway tune.*Disable PHP sessions/,
    result: cacheStatus,
    after: /hit/,
  },
  'unknown cookies that come together': {
    routes: { '/': slowPage() },
    top: 'pageCache: { enabled: true, harmlessCookies: [seen] }',
    view: (get, n) => get('/', n > 0 && { cookie: `chat=${n}; _ga=1; #tip[1]=${n}; seen=1` }),
    paste: "pageCache.harmlessCookies: ['seen', '#tip[1]', 'chat']",
    says: /Mark the cookies #tip\[1\] and chat as harmless.*If PHP reads them/,
    result: cacheStatus,
    after: /hit/,
  },
  "a plugin's script that cannot be proved safe to move": {
    routes: {
      '/': slowPage({ 'cache-control': 'private' }, tag(SLIDER)),
      [SLIDER]: script(sliding),
    },
    top: `move: { trust: ['${integrityOf('other')}'] }\ninlineScripts: { enabled: false }`,
    paste: `move.trust: ['${integrityOf('other')}', '${integrityOf(sliding)}']`,
    says: /Let slider\.js of the plugin slider run after.*hoistway check/,
    result: outcome,
    after: /move=1$/,
  },
  "the site's own files on a CDN": {
    routes: {
      '/': slowPage({ 'cache-control': 'private' }, tag(`http://cdn.test${SLIDER}`)),
      [SLIDER]: script('var lib;'),
    },
    paste: "cache.hosts: ['cdn.test']",
    says: /cdn\.test serves this site's own files, such as slider\.js of the plugin slider/,
    result: outcome,
    after: /move=1$/,
  },
  'a script on a public CDN': {
    routes: {
      '/': slowPage({ 'cache-control': 'private' }, tag('https://unpkg.com/lib@1.0.0/lib.js')),
    },
    own: 'remote: { waitMs: 30000 }',
    paste: 'remote.enabled: true',
    says: 'Let Hoistway read lib.js from unpkg.com',
    result: outcome,
    after: /move=1$/,
  },
  'large photographs': {
    routes: { '/': slowPage({ 'cache-control': 'private' }), '/a.jpg': photo },
    view: async (get) => (await get('/')) && get('/a.jpg', { accept: 'image/webp,*/*' }),
    paste: 'convert.enabled: true',
    says: /Turn on image conversion.*12 images/,
    result: ({ headers }) => headers.vary ?? '',
    after: /Accept/,
  },
};

async function startSite(t, routes, { top = '', own = '' }) {
  const origin = await startOrigin(t, routes);
  const fileWith = (line = '') =>
    `origin: ${origin.url}\n${top}\nsites:\n  - hosts: [a.test]\n    ${own}\n    ${line}\n`;
  const stack = await startWithFile(t, fileWith(), hosts.env);
  return {
    get: (path, headers) => stack.get('a.test', path, { headers }),
    status: () => textOf(stack.admin, '?site=a.test'),
    paste: async (line) => (await stack.reload(fileWith(line))).msg,
  };
}

for (const [name, given] of Object.entries(cases)) {
  const { routes, view = home, paste, says, result, after } = given;
  t.test(`the setting for ${name} loads, and ends its cause`, async (t) => {
    const site = await startSite(t, routes, given);
    const views = () => repeat(12, (n) => view(site.get, n));
    t.notMatch(result(await views()), after);
    const text = await site.status();
    t.match(flat(text), says);
    t.match(flat(text), 'Put this in the sites entry of a.test');
    t.strictSame(pastesIn(text), [paste]);
    t.match(text, `\n    ${paste}\n`, 'it is indented as the entry is');

    t.equal(await site.paste(paste), 'reloaded');
    t.strictSame(pastesIn(await site.status()), [], 'it is not offered again before new views');
    t.match(result(await views()), after);
    t.strictSame(pastesIn(await site.status()), []);
  });
}

t.test('the setting for cold pages loads, and has pages fetched before their views', async (t) => {
  let resolve;
  const warmed = new Promise((given) => (resolve = given));
  const linking = slowPage({}, '</head><body><a href="/later/">Later</a>');
  const routes = (asked, response) => {
    if (asked.url === '/later/') resolve(asked.url);
    (/^\/(\w+\/)?$/.test(asked.url) ? linking : answer('', {}, 404))(asked, response);
  };
  const site = await startSite(t, routes, { own: 'pageCache: { enabled: true }' });
  await repeat(12, (n) => site.get(`/${n}/`));
  t.strictSame(pastesIn(await site.status()), ['warm.enabled: true']);
  t.equal(await site.paste('warm.enabled: true'), 'reloaded');
  await repeat(12, (n) => site.get(n === 0 ? '/' : `/other${n}/`));
  t.equal(await warmed, '/later/');
  t.strictSame(pastesIn(await site.status()), []);
});

t.test('advice ends by itself once the site has stopped setting the cookie', async (t) => {
  const routes = { '/': slowPage(session) };
  const site = await startSite(t, routes, { own: 'pageCache: { enabled: true }' });
  await repeat(6, () => site.get('/'));
  t.match(await site.status(), 'Ignore the cookie PHPSESSID');
  routes['/'] = slowPage();
  await repeat(30, () => site.get('/'));
  t.notMatch(await site.status(), 'PHPSESSID');
});

t.test('without sites, the setting goes at the top level', async (t) => {
  const file = `origin: ${(await startOrigin(t, slowPage())).url}\npageCache:\n  checkShare: 0\n`;
  const { get, admin, reload } = await startWithFile(t, file);
  await repeat(5, () => get('a.test'));
  const text = await textOf(admin);
  t.match(flat(text), 'Put this at the top level of the settings file.');
  await reload(`${file}${pastesIn(text)[0]}\n`);
  t.match(cacheStatus(await repeat(2, () => get('a.test'))), 'hit');
});

t.test('views of unlisted hosts lead to no setting for every site', async (t) => {
  const { url } = await startOrigin(t, slowPage());
  const { get, admin } = await startWithFile(t, `origin: ${url}\nsites: [{ hosts: [a.test] }]\n`);
  await repeat(6, () => get('203.0.113.7'));
  t.match(flat(await textOf(admin)), /All other hosts.*Give the host that you mean a sites entry/);
});
