/** The sentences that the terminal and the report share. */
import { clip, count, size } from '../../display/wording.js';
import { type ImageReason, imageReasons } from '../../features/images/public.js';
import { type CacheReason, cacheReasons } from '../../features/page-cache/public.js';
import type { Finding } from '../compare/findings.js';
import {
  type Cause,
  type CheckedPage,
  distinct,
  isTimed,
  type LookedPage,
  type Mend,
  type PageResult,
  type TimedPage,
  verdictOf,
} from '../results.js';
import { type ImageReport, totalBytes } from '../site/images.js';
import type { Storing } from '../site/storing.js';
import { type Speed, speedWithin } from '../timing/speed.js';
import { describeWorse, worseIn } from './worse.js';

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

const meanOf = (values: number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/** Of all pages together. Undefined where nothing was measured. */
export function overallSpeed(pages: PageResult[]): Speed | undefined {
  const timed = distinct(pages.filter(isTimed));
  const total = (weightOf: (page: TimedPage) => number): number =>
    meanOf(timed.map((page) => page.before.timing.lcp * weightOf(page)));
  const [low = 1, high = 1] = (['low', 'high'] as const).map(
    (key) => total(({ speed }) => speed[key]) / total(() => 1),
  );
  return timed.length > 0 ? speedWithin(low, high) : undefined;
}

/** As in "27 to 31% sooner". */
export function describeSpeed({ verdict, low, high }: Speed): string {
  if (verdict === 'same') return 'no sooner or later';
  const ends = [low, high]
    .map((ratio) => Math.round(100 * Math.abs(1 - ratio)))
    .sort((a, b) => a - b);
  return `${[...new Set(ends)].join(' to ')}% ${verdict === 'faster' ? 'sooner' : 'later'}`;
}

/** Undefined where nothing was measured. */
export function gain(pages: PageResult[]): string | undefined {
  const speed = overallSpeed(pages);
  if (!speed) return undefined;
  const timed = distinct(pages.filter(isTimed));
  const mean = (read: (page: TimedPage) => number): number => Math.round(meanOf(timed.map(read)));
  const before = mean((page) => page.before.timing.lcp);
  const after = mean((page) => page.after.timing.lcp);
  const told = [
    `The main content paints ${describeSpeed(speed)}: ${count(after)} ms instead of ${count(before)} ms${timed.length > 1 ? ' on average' : ''}, on a phone's first visit.`,
  ];

  const siteMs = mean((page) => page.siteMs);
  const ownMs = mean(({ pageCache, siteMs }) => (pageCache?.stored ? pageCache.answerMs : siteMs));
  const withWait = (ratio: number): number => (ratio * before + ownMs) / (before + siteMs);
  const whole = describeSpeed(speedWithin(withWait(speed.low), withWait(speed.high)));
  const middle = Math.sqrt(speed.low * speed.high);
  const cached = timed.some(({ pageCache }) => pageCache?.stored)
    ? ', which the page cache spares'
    : '';
  if (siteMs >= 50 && Math.abs(withWait(middle) - middle) >= 0.02 && whole !== describeSpeed(speed))
    told.push(
      `With the ${count(siteMs)} ms that the site took to answer${cached}, it is ${whole}.`,
    );
  return [...told, ...timed.map(nextPageOf)].filter(Boolean).join(' ');
}

function nextPageOf({ next }: TimedPage): string | undefined {
  if (!next) return undefined;
  const { url, before, after, speed } = next;
  return `A next page, ${clip(new URL(url).pathname, 60)}, paints ${describeSpeed(speed)} after its click: ${count(after)} ms instead of ${count(before)} ms.`;
}

export function whyNotStored({ detail }: Storing): string {
  return cacheReasons[detail as CacheReason]?.replaceAll('`', '') ?? '';
}

export function storingOf({ pageCache, pageCacheIfOn }: CheckedPage): string | undefined {
  if (pageCache?.stored)
    return `is answered from the page cache, in ${count(pageCache.answerMs)} ms.`;
  if (pageCache) return `is not stored. ${whyNotStored(pageCache)}`;
  if (pageCacheIfOn?.differs)
    return 'differs by browser or language, so the page cache would give some visitors the wrong page.';
  if (pageCacheIfOn?.stored !== false) return undefined;
  return `would not be stored if the page cache were on. ${whyNotStored(pageCacheIfOn)}`;
}

/** A line for each cookie that keeps the page from being stored. */
export function blockingCookiesOf({ pageCache, pageCacheIfOn }: CheckedPage): string[] {
  return ((pageCache ?? pageCacheIfOn)?.cookies ?? []).map(
    ({ name, plugin, remedy }) => `${name}${plugin ? ` (${plugin})` : ''}: ${remedy}`,
  );
}

/** A sentence for each page on which a figure got worse. */
export function worseOf(pages: PageResult[]): string[] {
  return distinct(pages.filter(isTimed)).flatMap((page) => {
    const worse = worseIn([page]);
    if (worse.length === 0) return [];
    const { unsizedImages: unsized } = page;
    const images = ` The first screen has ${unsized === 1 ? 'an image' : `${unsized} images`} without a size: give ${unsized === 1 ? 'it' : 'each'} a width and a height.`;
    const advice = unsized > 0 && worse.some(({ figure }) => figure === 'cls') ? images : '';
    return `Worse through Hoistway: on ${addressIn(pages, page.url)}, ${worse.map(describeWorse).join(', and ')}.${advice}`;
  });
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
  const others: Record<string, string> = { hooks: 'the hooks', pageCache: 'the page cache' };
  return `${pass ? (others[pass] ?? `the ${pass} pass`) : 'several passes together'}${reach}`;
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
  const [from, to] = [totalBytes(images, 'bytes'), totalBytes(images, 'sentBytes')];
  return `Its images take ${size(to)} in place of ${size(from)}, which saves ${size(from - to)}.`;
}

export function describeImage({ result, sentBytes, width }: ImageReport): string {
  const why = imageReasons[result as ImageReason] as string | undefined;
  if (why) return `Left as it is. ${why} (${result})`;
  return `Sent as ${size(sentBytes)} of ${result.toUpperCase()}${width ? `, ${count(width)} pixels wide, to narrow screens` : ''}.`;
}
