import { setTimeout as sleep } from 'node:timers/promises';
import { answer } from '../../support/servers.js';
import { html, json, LOGIN, settled, startSite, until } from '../page-cache/site.js';

export const HOME = 'http://site.test';
export const isWarming = ({ headers }) => / Hoistway\/warm$/.test(headers['user-agent']);

const xml = (text) => answer(`<?xml version="1.0"?>${text}`, { 'content-type': 'text/xml' });
const entries = (name, paths) =>
  paths.map((path) => `<${name}><loc>${path[0] === '/' ? HOME : ''}${path}</loc></${name}>`);
export const urlset = (paths) => `<urlset>${entries('url', paths).join('')}</urlset>`;
export const sitemap = (paths) => xml(urlset(paths));
export const index = (paths) =>
  xml(`<sitemapindex>${entries('sitemap', paths).join('')}</sitemapindex>`);

export const numbered = (count) => Array.from({ length: count }, (_, n) => `/p${n}/`);
export const pagesAt = (paths, listener = html('a page')) =>
  Object.fromEntries(paths.map((path) => [path, listener]));
/** A site whose sitemap lists these pages, and which takes edits. */
export const listing = (paths, listener) => ({
  '/': html('home'),
  '/wp-sitemap.xml': sitemap(paths),
  '/wp-json/wp/v2/posts/1': json({}),
  ...pagesAt(paths, listener),
});

export const edit = (site) => site.post('/wp-json/wp/v2/posts/1', LOGIN);

/** The pages that warming has asked the origin for, in order. */
export const warmedAt = ({ requests }) =>
  requests
    .filter((one) => isWarming(one) && !/\.(xml|txt|gz)$/.test(one.url))
    .map(({ url }) => url);

export const hostsOf = ({ running }) => running('warm').sites.values().next().value.hosts;

/** Waits until warming has found nothing to do for longer than it takes to make a new plan. */
export async function rested(site) {
  const [warmer] = site.running('warm').warmers.values();
  for (let seen = -1; seen !== site.origin.requests.length;) {
    await until(() => !warmer.isBusy && Date.now() >= warmer.pace.resumesAt);
    seen = site.origin.requests.length;
    await sleep(400);
    if (warmer.isBusy) seen = -1;
  }
  await settled(site);
}

export function startWarmed(t, routes, warm, { pageCache, ...settings } = {}) {
  return startSite(t, routes, pageCache, { warm: { enabled: true, ...warm }, ...settings });
}

/** One view, and all the warming that it sets off. */
export async function warmedSite(t, ...options) {
  const site = await startWarmed(t, ...options);
  await site.get('/');
  await rested(site);
  return site;
}
