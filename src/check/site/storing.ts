/** What the page cache makes of a page. */
import type { Settings } from '../../config/schema.js';
import { findDifference } from '../../features/page-cache/public.js';
import { members, without } from '../../http/headers.js';
import type { Arrival } from './sites.js';

export interface Storing {
  stored: boolean;
  /** Why not, as in `Cache-Status`. */
  detail?: string | undefined;
  /** How long Hoistway took to answer a second request. */
  answerMs: number;
  /** Another visitor gets another page from the site, and would get this one from the cache. */
  differs?: boolean | undefined;
}

export async function tryStoring(
  { site, url, visitor }: Arrival,
  settings: Settings,
): Promise<Storing> {
  const proxy = await site.through(settings);
  await site.fetch(proxy, url, visitor);
  const started = performance.now();
  const { headers } = await site.fetch(proxy, url, visitor);
  const answerMs = Math.round(performance.now() - started);
  const status = String(headers['cache-status']).split('Hoistway; ').at(-1)!;
  if (!status.startsWith('hit'))
    return { stored: false, detail: /detail=([\w-]+)/.exec(status)?.[1], answerMs };

  // Someone with another browser and language, and a history. What the cache tells apart stays the same.
  const apart = [...members(headers.vary), ...members(settings.pageCache.variantHeaders)];
  const traits = {
    'user-agent': visitor['user-agent']
      .replace(/AppleWebKit.*Chrome\/[\d.]+/, 'Gecko/20100101 Firefox/140.0')
      .replace(/Safari\S+ /, ''),
    'accept-language': 'de-DE,de;q=0.9',
    cookie: [visitor.cookie, '_ga=GA1.1.1.1'].filter(Boolean).join('; '),
  };
  const other = { ...visitor, ...without(traits, new Set(apart)) };
  const ask = (as: object) => (): Promise<string | undefined> =>
    site.recorder.askAfresh(url, { ...as });
  const first = await ask(visitor)();
  const found =
    first === undefined ? undefined : await findDifference(first, ask(other), ask(visitor));
  return { stored: true, answerMs, differs: found !== undefined || undefined };
}
