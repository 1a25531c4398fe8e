/** Tries on a page whatever might be advised for it. The recording answers, so the site is spared. */
import type { Stage } from '../browser/stage.js';
import { patched } from '../compare/patch.js';
import { convertImages } from '../site/images.js';
import type { Arrival } from '../site/sites.js';
import type { Vitals } from '../timing/vitals.js';
import { watchImageDelay } from './image-delay.js';
import { type ImageFindings, isHeavy, latenessOf, seemsHeld } from './late-image.js';

/** Whether `hints.early` is off, and would have this page announced. */
export async function wouldHint({ site, url, visitor }: Arrival): Promise<boolean> {
  if (site.settings.hints.early) return false;
  const patch = { 'hints.early': true, 'pageCache.enabled': false };
  const proxy = await site.through(patched(site.settings, patch));
  const navigating = { ...visitor, 'sec-fetch-mode': 'navigate' };
  // The first answer is what the hints are learnt from.
  await site.fetch(proxy, url, navigating);
  return (await site.fetch(proxy, url, navigating)).wasHinted;
}

/** A trial that fails finds nothing, and does not cost the page its times. */
export async function examineImage(
  stage: Stage,
  page: Arrival,
  vitals: Vitals,
): Promise<ImageFindings> {
  const { site } = page;
  const image = vitals.largestImage;
  if (!image) return {};
  const nothing = (): undefined => undefined;
  const delay = seemsHeld(vitals)
    ? await watchImageDelay(stage, page, await site.through(), image).catch(nothing)
    : undefined;
  const isTooHeavy = latenessOf(vitals, delay) === 'arrived' && isHeavy(image.bytes);
  if (!isTooHeavy || site.settings.convert.enabled) return { delay };
  return { convertedBytes: await bytesIfConverted(page, new URL(image.url)).catch(nothing) };
}

/** Undefined where the image would be sent as it is. */
async function bytesIfConverted(
  { site, visitor }: Arrival,
  image: URL,
): Promise<number | undefined> {
  const proxy = await site.through(patched(site.settings, { 'convert.enabled': true }));
  const [report] = await convertImages(site, proxy, [image], visitor);
  return report && report.sentBytes < report.bytes ? report.sentBytes : undefined;
}
