/** Whether the page cache helps a site under some settings. */
import type { Settings } from '../../config/schema.js';
import type { Patch } from '../compare/patch.js';
import { whyNotStored } from '../report/summary.js';
import type { Arrival } from '../site/sites.js';
import { type Storing, tryStoring } from '../site/storing.js';

export interface Outcome {
  helps: boolean;
  /** What it gains, or why it does not help. It ends a sentence that another part begins. */
  note: string;
  /** The path of a page that is not the same for two visitors. */
  differsAt?: string;
}

export const turnOn: Patch = { 'pageCache.enabled': true };

/** Below this a page cache gains too little for its risks. */
export const notableSiteMs = 50;

export const quickSite = (siteMs: number): Outcome => ({
  helps: false,
  note: `the site answers within ${siteMs} ms without it.`,
});

export function longestWait(pages: Arrival[]): number {
  return Math.round(Math.max(...pages.map(({ site, url }) => site.recorder.msToBegin(url))));
}

/** `wasOn` says that the owner has chosen the page cache, so that it need not save any time. */
export async function outcomeOf(
  pages: Arrival[],
  settings: Settings,
  wasOn: boolean,
): Promise<Outcome> {
  const all: Storing[] = [];
  for (const page of pages) {
    const storing = await tryStoring(page, settings);
    const path = page.url.pathname;
    if (storing.differs)
      return {
        helps: false,
        note: `two visitors get different pages at ${path}.`,
        differsAt: path,
      };
    all.push(storing);
  }
  const stored = pages.filter((_, index) => all[index]!.stored);
  if (stored.length === 0)
    return { helps: false, note: `none of these pages may be stored. ${whyNotStored(all[0]!)}` };
  const siteMs = longestWait(stored);
  const answerMs = Math.max(...all.map((one) => (one.stored ? one.answerMs : 0)));
  if (!wasOn && siteMs - answerMs < notableSiteMs) return quickSite(siteMs);
  const note = `${stored.length} of ${pages.length} pages are stored, and are the same for two visitors. The longest wait falls from ${siteMs} to ${answerMs} ms.`;
  return { helps: true, note };
}
