/**
 * A scripted WooCommerce. A page is read as its worker starts and a write is made as its worker
 * ends, so a fetch that overlaps an edit brings the old version, as it can from PHP.
 */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { pageOf, times } from '../servers/plain-origin.js';
import { pages, posts, products } from './catalogue.js';

const HTML = { 'content-type': 'text/html; charset=UTF-8' };
const PRIVATE = {
  'cache-control': 'no-cache, must-revalidate, max-age=0, no-store, private',
  expires: 'Wed, 11 Jan 1984 05:00:00 GMT',
};
const JSON_TYPE = { 'content-type': 'application/json; charset=UTF-8' };
const TEXT = times(40, (n) => `<p>Paragraph ${n} says what it is made of and how it ships.</p>`);

const byPath = new Map(pages.map((page) => [page.path, page]));

/** The version of a single page's own post, which each write to it raises. */
export const versionIn = (html) => Number(/<main data-version="(\d+)"/.exec(html)?.[1]);

function linksOf({ id, type }, site) {
  const api = `<${site}/wp-json/>; rel="https://api.w.org/"`;
  if (!id) return [api];
  const route = `${site}/wp-json/wp/v2/${type === 'post' ? 'posts' : type}/${id}`;
  return [
    api,
    `<${route}>; rel="alternate"; title="JSON"; type="application/json"`,
    `<${site}/?p=${id}>; rel=shortlink`,
  ];
}

class Shop {
  #listed;
  #versions = new Map();
  #writes = 0;
  #modified = new Date(Date.now() - 3_600_000).toUTCString();

  constructor(listed) {
    this.#listed = listed;
  }

  /** Returns the function that gives the status, the headers and the body. */
  start({ method, url, headers }, body) {
    const site = `http://${headers.host}`;
    const { pathname, searchParams } = new URL(url, site);
    if (method === 'POST' && searchParams.get('wc-ajax') === 'checkout')
      return () => this.#order(Number(new URLSearchParams(body).get('product')));
    const edited = products.find(({ id }) => pathname === `/wp-json/wp/v2/product/${id}`);
    if (method === 'POST' && edited) return () => this.#edit(edited, site);
    const answer = this.#read(pathname, headers, site);
    return () => answer;
  }

  #versionOf = (id) => this.#versions.get(id) ?? 0;

  #write(id) {
    this.#versions.set(id, this.#versionOf(id) + 1);
    this.#writes++;
    this.#modified = new Date().toUTCString();
  }

  /** An order lowers the stock that its product shows. */
  #order(id) {
    this.#write(id);
    return [200, { ...JSON_TYPE, ...PRIVATE }, JSON.stringify({ result: 'success' })];
  }

  #edit({ id, type, path }, site) {
    this.#write(id);
    const post = { id, type, status: 'publish', link: site + path, version: this.#versionOf(id) };
    return [200, { ...JSON_TYPE, ...PRIVATE }, JSON.stringify(post)];
  }

  #read(path, headers, site) {
    if (byPath.has(path)) return this.#page(byPath.get(path), site);
    if (path === '/wp-sitemap.xml') return this.#sitemap(site);
    if (path === '/feed/') return this.#feed(headers, site);
    if (path === '/checkout/') return [200, { ...HTML, ...PRIVATE }, pageOf('', '<form></form>')];
    return [404, { ...HTML, ...PRIVATE }, pageOf('', '<h1>Not found</h1>')];
  }

  #page(page, site) {
    const items = page.listed.map(
      ({ id, path }) =>
        `<li class="product type-product post-${id} status-publish">` +
        `<a href="${site}${path}">Item ${id}, version ${this.#versionOf(id)}</a></li>`,
    );
    const own = page.id ? ` class="post-${page.id} type-${page.type} status-publish"` : '';
    const html = pageOf(
      `<title>${page.path}</title>` +
        `<link rel="alternate" type="application/rss+xml" href="${site}/feed/">`,
      `<main data-version="${this.#versionOf(page.id)}"${own}>${TEXT.join('')}</main>` +
        `<ul class="products">${items.join('')}</ul>`,
    );
    return [200, { ...HTML, link: linksOf(page, site) }, html];
  }

  #sitemap(site) {
    const urls = this.#listed.map(({ path }) => `<url><loc>${site}${path}</loc></url>`);
    return [200, { 'content-type': 'application/xml' }, `<urlset>${urls.join('')}</urlset>`];
  }

  #feed({ 'if-none-match': tag, 'if-modified-since': since }, site) {
    const validators = { etag: `"feed-${this.#writes}"`, 'last-modified': this.#modified };
    const holds = [
      tag && tag === validators.etag,
      since && Date.parse(since) >= Date.parse(this.#modified),
    ];
    // WordPress wants each validator that was sent to hold.
    if (holds.includes(true) && !holds.includes(false)) return [304, validators];
    const items = posts.slice(0, 10).map(({ path }) => `<item><link>${site}${path}</link></item>`);
    return [
      200,
      { 'content-type': 'application/rss+xml; charset=UTF-8', ...validators },
      '<?xml version="1.0" encoding="UTF-8"?><rss version="2.0"><channel>' +
        `<lastBuildDate>${this.#modified}</lastBuildDate>${items.join('')}</channel></rss>`,
    ];
  }
}

/** Every request takes one of the `workers`. The sitemap has the `listed` pages. */
export async function startShop(workers, listed = pages) {
  const shop = new Shop(listed);
  const server = createServer((request, response) => {
    let sent = '';
    request.on('data', (chunk) => (sent += chunk));
    request.on('end', () =>
      workers.run(() => {
        const finish = shop.start(request, sent);
        return () => {
          const [status, headers, body] = finish();
          response.writeHead(status, headers).end(body);
        };
      }),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, stop: () => server.close() };
}
