/** Why a page's largest image is painted late, and what would help. */
import { sheetAddress, size } from '../../display/wording.js';
import type { LargestImage, Vitals } from '../timing/vitals.js';
import { type Hold, notableMs } from './hold.js';
import type { ImageDelay } from './image-delay.js';

/** What further trials have shown of the image. */
export interface ImageFindings {
  /** Where it is late to be painted. */
  delay?: ImageDelay | undefined;
  /** Where it is late to arrive, and conversion is off and would make it smaller. */
  convertedBytes?: number | undefined;
}

/** A smaller file than this would arrive hardly any sooner. */
const notableBytes = 30_000;

const delays: Record<ImageDelay['cause'], [why: string, advice: string]> = {
  script: ['a script reveals it', 'Show it without the script.'],
  animation: ['an animation reveals it', 'Show it without the animation.'],
  hidden: ['it is hidden, and shows only', 'Show it from the start.'],
  added: ['a script adds it to the page', "Put it in the page's HTML."],
  unnamed: ['its element is given the file only', 'Name the file in the src of an img.'],
  unparsed: [
    'the browser reaches it in the HTML only',
    'Put less markup and fewer scripts before it.',
  ],
  busy: [
    'the browser is busy with scripts or layout, and paints it',
    'Run fewer scripts as the page loads.',
  ],
  drawing: ['the browser, with nothing hiding it, has drawn it only', ''],
};

/** Whether this view painted the image long after it had arrived. A busy machine can be the cause. */
export function seemsHeld({ largestImage: image, fcp, lcp }: Vitals): boolean {
  return image !== undefined && lcp - Math.max(image.arrived, fcp) >= notableMs;
}

/** Which step is late, if any is. A delay in painting counts only if a second view had it too. */
export function latenessOf(
  vitals: Vitals,
  delay: ImageDelay | undefined,
): 'painted' | 'asked' | 'arrived' | undefined {
  const { largestImage: image, fcp, lcp } = vitals;
  if (delay && delay.ms >= notableMs) return 'painted';
  if (!image || (seemsHeld(vitals) ? image.arrived : lcp) - fcp < notableMs) return undefined;
  return image.asked > fcp ? 'asked' : 'arrived';
}

export function imageHoldOf(url: string, vitals: Vitals, found: ImageFindings): Hold | undefined {
  const [lateness, image] = [latenessOf(vitals, found.delay), vitals.largestImage];
  if (!lateness || !image) return undefined;
  const what = `The largest image, ${sheetAddress(image.url, new URL(url).origin)}`;
  if (lateness === 'asked')
    return { what, why: 'The browser learns of it late.', advice: howToNameEarly(image) };
  if (lateness === 'arrived') return { what, ...ofLateArrival(image, found) };
  const { cause, ms } = found.delay!;
  const [why, advice] = delays[cause];
  return { what, why: `It arrives in time, but ${why} ${ms} ms later.`, advice };
}

function howToNameEarly({ tag, isLazy, isUrgent }: LargestImage): string {
  if (tag !== 'img') return 'Put it in an img with fetchpriority="high".';
  if (isLazy) return 'Take loading="lazy" off it.';
  return isUrgent
    ? "Name its file in the page's HTML, as early as may be."
    : 'Name its file in the page\'s HTML, with fetchpriority="high".';
}

function ofLateArrival(
  { bytes }: LargestImage,
  { convertedBytes }: ImageFindings,
): Omit<Hold, 'what'> {
  // Another host need not tell a page the size of its file.
  const why = `${bytes > 0 ? `Its ${size(bytes)} arrive` : 'It arrives'} after the first paint.`;
  if (convertedBytes !== undefined)
    return { why, advice: `Set convert.enabled, which sends it as ${size(convertedBytes)}.` };
  return { why, advice: isHeavy(bytes) ? 'Serve a smaller file to phones.' : '' };
}

export const isHeavy = (bytes: number): boolean => bytes >= notableBytes;
