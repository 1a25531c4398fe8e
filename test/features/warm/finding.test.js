/** Which pages are warmed. */
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { page } from '../../rewrite/passes/rewriting.js';
import { answer } from '../../support/servers.js';
import { cacheOf, html, statusOf } from '../page-cache/site.js';
import {
  HOME,
  hostsOf,
  index,
  listing,
  numbered,
  pagesAt,
  rested,
  sitemap,
  startWarmed,
  urlset,
  warmedAt,
  warmedSite,
} from './site.js';

const robots = (text) => answer(text, { 'content-type': 'text/plain' });
const linking = (links) => answer(page(['', links]));
const PAGES = ['/a/', '/b/'];

const ways = {
  'a sitemap': { '/sitemap.xml': sitemap(PAGES) },
  'an index': {
    '/wp-sitemap.xml': index(['/posts-1.xml', '/posts-2.xml']),
    '/posts-1.xml': sitemap(['/a/']),
    '/posts-2.xml': sitemap(['/b/']),
  },
  'a gzipped file that only robots.txt names': {
    '/robots.txt': robots(`User-agent: *\r\nSitemap: ${HOME}/all.xml.gz\r\n`),
    '/all.xml.gz': answer(gzipSync(urlset(PAGES)), { 'content-type': 'application/gzip' }),
  },
  'a redirect to the sitemap': {
    '/sitemap.xml': answer('', { location: '/maps/all.xml' }, 301),
    '/maps/all.xml': sitemap(PAGES),
  },
  'links, where the sitemap is missing': {
    '/': linking('<a href="/a/">A</a>'),
    '/a/': linking('<a href="../b/#top">B</a><a href="/">Home</a>'),
  },
};

for (const [way, routes] of Object.entries(ways)) {
  t.test(`pages are found through ${way}`, async (t) => {
    const site = await warmedSite(t, { '/': html('home'), ...pagesAt(PAGES), ...routes });
    t.strictSame(warmedAt(site.origin), PAGES);
    for (const path of PAGES) t.equal(statusOf(await site.get(path)), 'hit', path);
  });
}

t.test('a link that may do something is not followed', async (t) => {
  const site = await warmedSite(t, {
    '/robots.txt': robots('User-agent: *\nDisallow: /private/\nDisallow: /'),
    '/': linking(`<a href="/a/">A</a> <a href="/?add-to-cart=1">Mug</a> <a href="/bye/">Log out</a>
      <a href="/go/shop/">Shop</a> <a href="/deal/" rel="nofollow">Deal</a> <a href="/deal/">Deal</a>
      <a href="/file/" download>File</a> <a href="/a.pdf">File</a> <a href="/private/x/">X</a>
      <a href="http://other.test/b/">B</a> <a href="mailto:x@site.test">Mail</a>`),
    '/a/': html('a'),
  });
  t.strictSame(warmedAt(site.origin), ['/a/']);
});

t.test('of a sitemap, only the plain pages of the site are asked for', async (t) => {
  const strange = ['http://other.test/x/', '/a/?p=1', '/wp-admin/', '/a.pdf', '/kept-out/', '::'];
  const laughs = Array.from(
    { length: 9 },
    (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`,
  );
  const routes = {
    ...pagesAt(['/', ...PAGES]),
    '/wp-sitemap.xml': index(['/wp-sitemap.xml', '/loop.xml', 'http://other.test/more.xml']),
    '/loop.xml': index(['/wp-sitemap.xml', '/pages.xml', '/laughs.xml']),
    '/pages.xml': sitemap(['/a/', ...strange]),
    '/laughs.xml': answer(
      `<!DOCTYPE urlset [<!ENTITY e0 "ha">${laughs.join('')}]>${urlset(['/?&e9;', '/b/'])}`,
    ),
  };
  const site = await warmedSite(t, routes, {}, { bypass: { paths: ['/kept-out/*'] } });
  t.strictSame(warmedAt(site.origin), PAGES);
  t.equal(site.asked('/wp-sitemap.xml').length, 1);
  t.strictSame(site.asked('/more.xml'), []);
});

t.test('of 50,000 pages, the first are warmed, and each sitemap has its share', async (t) => {
  const routes = {
    ...pagesAt(['/', '/shop/', ...numbered(10)]),
    '/wp-sitemap.xml': index(['/posts.xml', '/pages.xml']),
    '/posts.xml': sitemap(numbered(50_000)),
    '/pages.xml': sitemap(['/shop/']),
  };
  const site = await warmedSite(t, routes, { maxPages: 5 });
  t.strictSame(warmedAt(site.origin), ['/p0/', '/shop/', '/p1/', '/p2/']);
});

t.test('no page in demand is pushed out', async (t) => {
  const routes = { ...listing(numbered(300)), '/wanted/': html('wanted') };
  const site = await startWarmed(t, routes, {}, { pageCache: { maxBytes: 200_000 } });
  await site.get('/wanted/');
  await rested(site);
  const { length } = warmedAt(site.origin);
  t.ok(length > 5 && length < 300, `${length} pages are warmed`);
  t.equal(cacheOf(site).store.size.entries, length + 1);
  t.equal(statusOf(await site.get('/wanted/')), 'hit');
  t.match((await site.admin('/')).text, 'Raise pageCache.maxBytes');
});

t.test('ever new hosts get a bounded amount of work, and displace no real one', async (t) => {
  const site = await startWarmed(t, listing(PAGES));
  for (let view = 0; view < 3; view++) await site.get('/');
  for (let n = 0; n < 200; n++) await site.get('/', { host: `made-up-${n}.test` });
  await rested(site);
  t.equal(hostsOf(site).size, 10);
  t.equal(site.asked('/robots.txt').length, 10);
  t.equal(statusOf(await site.get('/b/')), 'hit');
});

t.test('a page that cannot be stored is asked for once, and a visitor still gets it', async (t) => {
  const routes = { ...listing(PAGES), '/a/': html('mine', { 'cache-control': 'private' }) };
  const site = await warmedSite(t, routes);
  site.later(120_000);
  await rested(site);
  t.strictSame(warmedAt(site.origin), PAGES);
  routes['/a/'] = html('ours');
  t.equal(statusOf(await site.get('/a/')), 'fwd=miss; stored');
});

t.test('a firewall that refuses warming is soon left alone', async (t) => {
  const site = await warmedSite(t, listing(numbered(100), html('no robots', {}, 403)));
  t.equal(warmedAt(site.origin).length, 20);
});

t.test('other spellings of a host are not warmed', async (t) => {
  const site = await warmedSite(t, listing(PAGES));
  for (const host of ['SITE.test', 'site.test:80', 'site.test.']) await site.get('/', { host });
  t.strictSame([...hostsOf(site).keys()], ['site.test']);
});

t.test('a sitemap that fails costs only its own pages', async (t) => {
  const site = await startWarmed(t, {
    ...pagesAt(['/', ...PAGES]),
    '/wp-sitemap.xml': index(['/broken.xml', '/pages.xml']),
    '/broken.xml': html('broken', {}, 500),
    '/pages.xml': sitemap(PAGES),
  });
  await site.get('/');
  await rested(site);
  t.strictSame(warmedAt(site.origin), PAGES);
});

t.test('what a crawl has left makes room once it has expired', async (t) => {
  const crawled = numbered(60);
  const routes = { ...pagesAt(['/', ...PAGES, ...crawled]), '/wp-sitemap.xml': sitemap(PAGES) };
  const site = await startWarmed(t, routes, {}, { pageCache: { maxBytes: 100_000 } });
  for (const path of crawled) await site.get(path, { host: 'SITE.test' });
  await site.get('/');
  await rested(site);
  t.strictSame(warmedAt(site.origin), []);
  site.later(1_000_000);
  await rested(site);
  t.equal(statusOf(await site.get('/b/')), 'hit');
});
