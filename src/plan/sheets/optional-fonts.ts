/**
 * A font with `font-display: optional` is either there for the first paint or not used at all.
 * Chromium decides anew for every font of the page when a sheet with `@font-face` or `@layer` comes
 * or goes, and by then it has the file, so the text would change under the reader's eyes.
 */
import type { Sheet } from '../../css/sheet.js';
import { type Gathered, perPage, type Slot } from '../gathered.js';
import { mayDeclareLayers, sourceOf } from './slot-css.js';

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

const hasOptionalFont = perPage((page: Gathered) =>
  page.slots.some((slot) => declaresOptionalFont(page, slot)),
);

/** Whether the slot's sheet, applied after the first paint, could swap such a font in. */
export function wouldSwapFont(page: Gathered, slot: Slot): boolean {
  if (!hasOptionalFont(page)) return false;
  return mayDeclareLayers(slot) || slot.sheet?.families.has('@font-face') === true;
}
