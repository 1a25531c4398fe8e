/** What still keeps a page from painting through Hoistway, and what its owner could do about it. */
import { sheetAddress, size } from '../../display/wording.js';
import type { Explanation } from '../site/sites.js';
import { causesOf, type Hold } from './causes.js';
import type { Vitals } from './vitals.js';

/** Shorter delays are not worth an owner's work. */
export const notableMs = 200;
/** What a new connection carries in two round trips. */
const notablePageBytes = 42_000;

/** `isStorable` is false where the page cache does not store the page, or would not. */
export function holdsOf(
  page: Explanation,
  vitals: Vitals,
  siteMs: number,
  isStorable = true,
): Hold[] {
  const holds = page.reason && page.reason !== 'nothing-to-do' ? [] : causesOf(page, vitals);
  if (siteMs >= notableMs) {
    holds.push({
      what: 'The server',
      why: `It took ${siteMs} ms to begin the page.`,
      advice: `${isStorable ? 'Turn on the page cache' : 'Remove what keeps the page from being stored'}, or set hints.early so that the browser can use the wait.`,
    });
  }
  if (vitals.htmlBytes >= notablePageBytes) {
    holds.push({
      what: 'The HTML',
      why: `It is ${size(vitals.htmlBytes)} compressed, which takes three round trips or more.`,
      advice: 'Put less markup and inline CSS before the content.',
    });
  }
  return [...holds, ...imageHoldsOf(page, vitals)];
}

function imageHoldsOf({ url }: Explanation, { largestImage: image, fcp, lcp }: Vitals): Hold[] {
  if (!image || lcp - fcp < notableMs) return [];
  const what = `The largest image, ${sheetAddress(image.url, new URL(url).origin)}`;
  if (lcp - Math.max(image.arrived, fcp) >= notableMs) {
    const why = 'It arrives in time, but a script or an animation reveals it.';
    return [{ what, why, advice: 'Show it without one.' }];
  }
  if (image.asked > fcp) {
    const why = 'The browser learns of it late.';
    return [{ what, why, advice: 'Put it in an img with fetchpriority="high".' }];
  }
  const why = `Its ${size(image.bytes)} arrive after the first paint.`;
  return [{ what, why, advice: 'Set convert.enabled, or serve a smaller file to phones.' }];
}
