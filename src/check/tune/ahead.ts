/** Tries the two features that work ahead of a view. Both need the page cache. */
import type { Settings } from '../../config/schema.js';
import { count, duration } from '../../display/wording.js';
import { findDifference, markedAsWarming } from '../../features/page-cache/public.js';
import type { Stage } from '../browser/stage.js';
import type { TrialOptions } from '../check.js';
import { type Patch, patched } from '../compare/patch.js';
import { sitemapsOf } from '../site/sitemap.js';
import type { Arrival, Sites } from '../site/sites.js';
import { timeNextPage } from '../timing/next-page.js';
import { judgePaints } from './judge.js';
import { longestWait } from './outcome.js';
import type { Tuning } from './tuning.js';

/** Without a patch, it is left out. */
type Tried = { note: string; patch?: Patch };

/** Where the page cache is off, or stores none of the pages. */
export function withoutPageCache({ warm, prefetch }: Settings): Tuning {
  if (warm.enabled && prefetch.enabled) return { kept: [], refused: [] };
  const subject = warm.enabled
    ? 'Prefetching: it needs'
    : prefetch.enabled
      ? 'Warming: it needs'
      : 'Warming and prefetching: both need';
  return { kept: [], refused: [`${subject} pages in the page cache.`] };
}

export async function tryWorkAhead(
  sites: Sites,
  stage: Stage,
  pages: Arrival[],
  settings: Settings,
  options: TrialOptions,
): Promise<Tuning> {
  const tried: Tried[] = [];
  if (!settings.warm.enabled) {
    options.progress.begin('warm', 'Trying warming');
    tried.push(await tryWarming(sites, pages, settings));
  }
  if (!settings.prefetch.enabled) {
    options.progress.begin('prefetch', 'Timing a next page: prefetching');
    tried.push(await tryPrefetching(stage, pages[0]!, settings));
  }
  return {
    kept: tried.flatMap(({ note, patch }) => (patch ? { note, patch } : [])),
    refused: tried.flatMap(({ note, patch }) => (patch ? [] : note)),
  };
}

/** A trial must not crawl a live site, so it asks for one page as warming would, and reads the sitemap. */
async function tryWarming(sites: Sites, pages: Arrival[], { warm }: Settings): Promise<Tried> {
  const { site, url, visitor } = pages[0]!;
  const asVisitor = (): Promise<string | undefined> => site.recorder.askAfresh(url, { ...visitor });
  const asWarming = (): Promise<string | undefined> =>
    site.recorder.askAfresh(url, markedAsWarming({ ...visitor }));
  const first = await asVisitor();
  if (!first || !(await asWarming()) || (await findDifference(first, asWarming, asVisitor)))
    return { note: `Warming: the site gives its requests another answer at ${url.pathname}.` };

  const patch = { 'warm.enabled': true };
  const sitemaps = await sitemapsOf(sites, url).catch(() => []);
  const listed = sitemaps.reduce((sum, sitemap) => sum + sitemap.pages.length, 0);
  if (listed === 0)
    return { patch, note: 'The site has no sitemap, so warming finds its pages through links.' };
  const warmed = Math.min(listed, warm.maxPages);
  const phpTime = duration(2 * warmed * longestWait(pages));
  const note = `The sitemap lists at least ${count(listed)} pages. Warming ${count(warmed)} for phones and desktops takes up to ${phpTime} of PHP's time, after each edit and about every ${duration(0.8 * site.settings.pageCache.lifetimeMs)}.`;
  return { patch, note };
}

async function tryPrefetching(stage: Stage, page: Arrival, settings: Settings): Promise<Tried> {
  const { site, url } = page;
  const patch = { 'prefetch.enabled': true };
  const targets: [string, string] = [
    await site.through(settings),
    await site.through(patched(settings, patch)),
  ];
  const next = await timeNextPage(stage, page, targets).catch(() => undefined);
  if (!next)
    return { note: `Prefetching: ${url.pathname} has no link to a page that could be timed.` };
  const lead = `Prefetching: on the next page, ${new URL(next.url).pathname}, LCP ${next.before} to ${next.after} ms.`;
  const { isKept, note } = judgePaints(lead, [next]);
  return isKept ? { patch, note } : { note };
}
