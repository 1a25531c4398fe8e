import { idOf } from '../../../dist/features/first-screen/browser/id-of.js';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { answer } from '../../support/servers.js';
import { startSite } from '../page-cache/site.js';

export const BEACON = '/_hoistway/v1/first-screen';
export const id = (use, path) => idOf(use, `http://site.test${path}`);

/** Its sheet is too long to inline, so the page has a gate. */
export const sheet = (css) =>
  answer(css + Array.from({ length: 4000 }, (_, n) => `.unused-${n}{top:${n}px}`).join(''), {
    'content-type': 'text/css',
  });
export const withBody = (body, headers) =>
  answer(page([`<meta charset="utf-8">${link('/a.css')}`, body]), headers);

export const askedIn = ({ text }) => {
  const [, key, screens] = /data-page="(.*?)" data-screens="(.*?)"/.exec(text) ?? [];
  return key && { key, screens };
};
export const preloadsIn = ({ text }) =>
  [...text.matchAll(/<link data-hoistway="hint" rel="preload" (.*?)>/g)].map(([, rest]) => rest);

export function reporting(site) {
  const send = (body, headers) => site.post(BEACON, headers, JSON.stringify(body));
  /** Views the page, and reports so many times on it. */
  async function report(path, sight, { times = 2, screen = 'phone' } = {}) {
    const { key } = askedIn(await site.get(path));
    for (let n = 0; n < times; n++)
      await send({ page: key, screen, widths: {}, outside: [], ...sight });
    site.later?.(200);
  }
  return { ...site, send, report };
}

export async function startLearning(t, routes, settings, pageCache) {
  routes['/a.css'] ??= sheet('p{margin:0}');
  return reporting(
    await startSite(t, routes, pageCache, { firstScreen: { enabled: true }, ...settings }),
  );
}
