/**
 * A font with `font-display: optional` is either there for the first paint or not used at all.
 * WebKit decides anew for every font of the page when any sheet comes or goes, and Chromium for one
 * with `@font-face` or `@layer`. By then the file is in, so the text would change under the reader.
 */
import type { Sheet } from '../../../css/sheet.js';
import { type Gathered, perPage, type Slot } from '../gathered.js';
import { sourceOf } from './slot-css.js';

/** In the URL of a font service's sheet. */
const asksForOptional = /[?&]display=optional\b/;

export function hasOptionalFace({ traits, imports }: Sheet): boolean {
  return (
    traits.has('optional-fonts') || imports.some(({ reference }) => asksForOptional.test(reference))
  );
}

export function declaresOptionalFont(page: Gathered, slot: Slot): boolean {
  if (slot.fixed === 'inert') return false;
  const css = slot.sheet ?? slot.provisional;
  if (css) return hasOptionalFace(css);
  if (slot.url) return asksForOptional.test(slot.url.search);
  return slot.element.name === 'style' && /display\s*[:=]\s*optional/i.test(sourceOf(page, slot));
}

/** Whether a sheet that applies after the first paint could swap such a font in. */
export const wouldSwapFont = perPage((page: Gathered) =>
  page.slots.some((slot) => declaresOptionalFont(page, slot)),
);
