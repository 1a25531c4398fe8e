/** The sentences that the terminal and the report share. */
import { count, size } from '../../display/wording.js';
import type { ImageReason } from '../../images/order.js';
import { imageReasons } from '../../images/order.js';
import type { Finding } from '../compare/findings.js';
import {
  type Cause,
  distinct,
  isTimed,
  type LookedPage,
  type Mend,
  type PageResult,
  type TimedPage,
  verdictOf,
} from '../results.js';
import type { ImageReport } from '../site/images.js';

function subjectOf(some: number, all: number): string {
  if (some < all) return `${some} of ${all} pages`;
  if (all === 1) return 'The page';
  return all === 2 ? 'Both pages' : `All ${all} pages`;
}

export function headline(all: PageResult<LookedPage>[]): string {
  const pages = distinct(all);
  const verdict = verdictOf(pages);
  const some = pages.filter((page) => page.verdict === verdict).length;
  const subject = subjectOf(some, pages.length);
  if (verdict === 'unchecked') return `${subject} could not be checked.`;
  if (verdict === 'different')
    return `${subject} ${some === 1 ? 'differs' : 'differ'} through Hoistway.`;
  return `${subject} ${some === 1 ? 'looks and works' : 'look and work'} the same through Hoistway.`;
}

/** Undefined where nothing was measured. */
export function gain(pages: PageResult[]): string | undefined {
  const checked = distinct(pages.filter(isTimed));
  const meanOf = (values: number[]): number =>
    Math.round(values.reduce((sum, value) => sum + value, 0) / values.length);
  const before = meanOf(checked.map((page) => page.before.timing.lcp));
  const after = meanOf(checked.map((page) => page.after.timing.lcp));
  if (!before || !after) return undefined;
  const change = (waitMs: number): string => {
    const percent = Math.round((100 * (before - after)) / (before + waitMs));
    // A smaller change is within the noise.
    if (Math.abs(percent) < 5) return 'about as soon';
    return `${Math.abs(percent)}% ${percent > 0 ? 'sooner' : 'later'}`;
  };
  const mean = checked.length > 1 ? ' on average' : '';
  const cached = `The main content paints ${change(0)}: ${count(after)} ms instead of ${count(before)} ms${mean}, on a phone's first visit.`;
  const siteMs = meanOf(checked.map((page) => page.siteMs));
  if (siteMs < 50 || change(siteMs) === change(0)) return cached;
  return `${cached} With the ${count(siteMs)} ms that the site took to answer, it is ${change(siteMs)}.`;
}

/** Undefined unless the page shifts clearly more: the origin's own figure varies between loads. */
export function shiftOf({ before, after }: TimedPage): string | undefined {
  const [from, to] = [before.timing.cls, after.timing.cls];
  if (to - from < 0.05) return undefined;
  return `shifts more as it loads: CLS ${from.toFixed(2)} → ${to.toFixed(2)}. An earlier paint shows images arriving, unless they have a width and height.`;
}

/** The path alone, where all pages are of one site. */
export function addressIn(pages: PageResult<LookedPage>[], url: string): string {
  const origin = URL.parse(pages[0]?.url ?? '')?.origin ?? '';
  const isOwn = (href: string): boolean => href.startsWith(`${origin}/`);
  return isOwn(url) && pages.every((page) => isOwn(page.url)) ? url.slice(origin.length) : url;
}

export function causeOf({ pass, elements }: Cause): string {
  const reach =
    elements > 0 ? `, in ${count(elements)} ${elements === 1 ? 'element' : 'elements'}` : '';
  return `${pass ? `the ${pass} pass` : 'several passes together'}${reach}`;
}

export function mendIntroduction({ confirmed }: Mend): string {
  return confirmed
    ? 'These settings mend every difference. The pages were compared again under them:'
    : 'These settings come closest, but a difference remained under them:';
}

export function whereSeen(seen: Finding['seen']): string {
  const [widths, moments] = (['width', 'moment'] as const).map((key) =>
    [...new Set(seen.map((scene) => scene[key]))].slice(0, 2).join(' and '),
  );
  return `${widths}; ${moments}`;
}

export function savingOn(images: ImageReport[]): string {
  const total = (key: 'bytes' | 'sentBytes'): number =>
    images.reduce((sum, image) => sum + image[key], 0);
  const [from, to] = [total('bytes'), total('sentBytes')];
  return `Its images take ${size(to)} in place of ${size(from)}, which saves ${size(from - to)}.`;
}

export function describeImage({ result, sentBytes, width }: ImageReport): string {
  const why = imageReasons[result as ImageReason] as string | undefined;
  if (why) return `Left as it is. ${why} (${result})`;
  return `Sent as ${size(sentBytes)} of ${result.toUpperCase()}${width ? `, ${count(width)} pixels wide, to narrow screens` : ''}.`;
}
