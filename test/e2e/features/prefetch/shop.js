/** A small shop whose links do things, with Hoistway in front. */
import { setTimeout as sleep } from 'node:timers/promises';
import { settled, until } from '../../../features/page-cache/site.js';
import { startPrefetching } from '../../../features/prefetch/site.js';
import { answer } from '../../../support/servers.js';

/** Each page shows the cookies that PHP was sent. */
export const showingCookies = (body, headers) => (request, response) => {
  const html = `<!doctype html><title>${request.url}</title><link rel="icon" href="data:,">
<style>a,button{display:block;width:200px;height:24px}</style>
<body><p id="state">${request.headers.cookie ?? 'nobody'}</p>${body}</body>`;
  answer(html, headers)(request, response);
};

export const linksTo = (paths) => paths.map((path) => `<a href="${path}">${path}</a>`).join('');

/** `prefetches` lists the path and the status of each that Hoistway has answered. */
export async function startShop(t, routes, ...options) {
  const site = await startPrefetching(t, routes, ...options);
  const { url, app } = site.proxy;
  const prefetches = [];
  app.server.prependListener('request', ({ url: path, headers }, response) => {
    if (headers['sec-purpose'])
      response.on('finish', () => prefetches.push(`${path} ${response.statusCode}`));
  });
  async function store(...paths) {
    for (const path of paths) await site.get(path, { host: new URL(url).host });
    await settled(site);
    site.origin.requests.length = 0;
  }
  return { ...site, url, prefetches, store };
}

export const linkTo = (tab, path) => tab.locator(`a[href="${path}"]`);

/** Rests on a link for longer than the 200 ms after which Chromium prefetches. */
export async function hover(tab, path) {
  await linkTo(tab, path).hover();
  await sleep(350);
}

export async function prefetch(shop, tab, path) {
  const { length } = shop.prefetches;
  await linkTo(tab, path).hover();
  await until(() => shop.prefetches.length > length);
}

/** Gives what the next page shows, and whether it was a prefetched one. */
export async function click(tab, path) {
  await Promise.all([tab.waitForURL(`**${path}`), linkTo(tab, path).click()]);
  return tab.evaluate(() => ({
    state: document.querySelector('#state').textContent,
    isPrefetched:
      performance.getEntriesByType('navigation')[0].deliveryType === 'navigational-prefetch',
  }));
}
