/** What still keeps a page from painting through Hoistway, and what its owner could do about it. */
import type { Settings } from '../../config/schema.js';
import { size } from '../../display/wording.js';
import type { LookedPage } from '../results.js';
import type { Vitals } from '../timing/vitals.js';
import { causesOf } from './causes.js';
import { type Hold, notableMs } from './hold.js';
import { type ImageFindings, imageHoldOf } from './late-image.js';

/** What a new connection carries in two round trips. */
const notablePageBytes = 42_000;

/** What was seen of a page. A setting is advised only where it was tried on that page, and worked. */
export interface Evidence extends ImageFindings {
  /** As the owner gave them, with those that the check left out. */
  settings: Settings;
  /** At the origin, and through Hoistway. */
  vitals: [Vitals, Vitals];
  siteMs: number;
  /** `hints.early` is off, and would name files of this page. */
  wouldHint?: boolean;
}

export function waitsForServer({ pageCache }: LookedPage, siteMs: number): boolean {
  return siteMs >= notableMs && !pageCache?.stored;
}

export function holdsOf(page: LookedPage, evidence: Evidence): Hold[] {
  const { settings, siteMs } = evidence;
  const [atOrigin, vitals] = evidence.vitals;
  const isPassedThrough = page.reason && page.reason !== 'nothing-to-do';
  const holds = isPassedThrough ? [] : causesOf(page, vitals, settings);
  if (waitsForServer(page, siteMs)) {
    holds.push({
      what: 'The server',
      why: `It took ${siteMs} ms to begin the page.`,
      advice: `${adviceOnServer(page)}${evidence.wouldHint ? ' With hints.early, the browser can use the wait.' : ''}`,
    });
  }
  // What Hoistway inlines is not the owner's to trim, and spares a request.
  if (Math.min(atOrigin.htmlBytes, vitals.htmlBytes) >= notablePageBytes) {
    holds.push({
      what: 'The HTML',
      why: `It is ${size(vitals.htmlBytes)} compressed, which takes three round trips or more.`,
      advice: 'Put less markup and inline CSS before the content.',
    });
  }
  const image = imageHoldOf(page.url, vitals, evidence);
  return image ? [...holds, image] : holds;
}

function adviceOnServer({ pageCache, pageCacheIfOn }: LookedPage): string {
  if (pageCacheIfOn?.stored && !pageCacheIfOn.differs) return 'Turn on the page cache.';
  const { cookies = [], detail } = pageCache ?? pageCacheIfOn ?? {};
  if (cookies.length === 0 || detail !== 'set-cookie')
    return 'Make it quicker at the server, since the page cache cannot answer for it.';
  const names = cookies.map(({ name }) => name).join(', ');
  return `The page cache can spare that only once ${names} no longer ${cookies.length > 1 ? 'keep' : 'keeps'} the page out of it.`;
}
