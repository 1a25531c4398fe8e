/** Offers narrow screens smaller copies of a first-screen image that has no `srcset`. */
import type { Aspect } from '../../../css/visual-rules.js';
import { attribute, type Box, marker } from '../../../html/page.js';
import { usesAny } from '../../../js/facts.js';
import { type Gathered, mediaSizeOf, perPage } from '../../../rewrite/plan/gathered.js';
import { phone } from '../../../rewrite/plan/images/screens.js';
import { ancestorsOf } from '../../../rewrite/plan/places.js';
import { factsOf } from '../../../rewrite/plan/scripts/mentions.js';
import type { Declared } from '../../../rewrite/plan/sheets/cascade.js';
import type { ImageSettings } from '../settings.js';
import {
  type Change,
  copiesOf,
  hasSelector,
  isCertain,
  isLoader,
  isResizable,
  narrow,
  onNarrow,
  type Picture,
  plainImages,
} from './pictures.js';

const maxResized = 4;

export const fluidImages = perPage((page: Gathered): Picture[] => {
  const all = plainImages(page);
  const isOnlyUse = ({ url }: Picture): boolean =>
    all.filter((other) => other.url.href === url.href).length === 1;
  const fluid = all
    .filter(
      ({ box, url }) =>
        (isMeasured(page, box) || box.textBefore < phone.text) && isResizable(page, url),
    )
    .filter((one) => !/[\s,]/.test(one.reference) && isOnlyUse(one))
    .filter(({ box }) => mayHaveSizes(page, box))
    .filter(({ box }) => (isMeasured(page, box) ? keepsItsLayout : endsAlike)(page, box))
    .slice(0, maxResized);
  return fluid.length > 0 && noticesCopies(page) ? [] : fluid;
});

/** It is known to be drawn no wider than a phone's screen. */
function isMeasured({ firstScreen }: Gathered, box: Box): boolean {
  const share = firstScreen?.widths.get(box) ?? 0;
  return share > 0 && share <= 1;
}

function mayHaveSizes(page: Gathered, box: Box): boolean {
  const isSpokenFor = ['sizes', 'usemap'].some((name) => attribute(box, name) !== undefined);
  const aspects: Aspect[] = ['unscaled', 'shape', 'limit'];
  return !isSpokenFor && aspects.every((aspect) => onNarrow(page, box, aspect).length === 0);
}

/** A size that is stated in CSS stands in for the file's, but does not keep a flex or grid item from shrinking. */
function keepsItsLayout(page: Gathered, { parent }: Box): boolean {
  return !onNarrow(page, parent!, 'display').some(({ value }) => /flex|grid|contents/.test(value));
}

function noticesCopies(page: Gathered): boolean {
  const isRead = factsOf(page).some(
    (facts) =>
      usesAny(facts.ever, '.naturalWidth', '.naturalHeight', '.currentSrc') && !isLoader(facts),
  );
  // WordPress has a rule for `sizes="auto"` on every page.
  return isRead || hasSelector(page, /\[(srcset|sizes)\b(?!\^?=["']?auto)/i);
}

/** With `sizes`, an image's natural width on a narrow screen is the screen's. That must not show. */
function endsAlike(page: Gathered, box: Box): boolean {
  const always = (aspect: Aspect): boolean => {
    const declared = onNarrow(page, box, aspect);
    const isShare = ({ value }: Declared): boolean => /^(100|\d\d?(\.\d+)?)%$/.test(value.trim());
    return declared.some(isCertain) && declared.every(isShare);
  };

  // A height that stays while the width shrinks crops or stretches the picture.
  const heights = onNarrow(page, box, 'extent', 'height');
  const isFreed = heights.some(isCertain) && heights.every(({ value }) => value.trim() === 'auto');
  if (attribute(box, 'height') !== undefined && !isFreed) return false;

  const isFluid = always('width') || always('maxWidth');
  const stated = Number(attribute(box, 'width'));
  const isStated =
    stated > 0 && !onNarrow(page, box, 'width').some(({ value }) => /auto|content/.test(value));
  if (isStated) return isFluid || stated <= narrow.width;

  // These take their own size from the image's, or may be wider than the screen.
  const followsImage = (around: Box): boolean =>
    around.name === 'table' ||
    onNarrow(page, around, 'display').some(({ value }) => /flex|grid|table/.test(value)) ||
    onNarrow(page, around, 'width').some(
      ({ value }) => !/^(auto|100%|100vw|\d\d?(\.\d+)?%)$/.test(value.trim()),
    );
  return isFluid && !ancestorsOf(box).some(followsImage);
}

export function resizeImages(page: Gathered, limits: ImageSettings): Change[] {
  return fluidImages(page).flatMap((picture): Change | [] => {
    const { box, reference } = picture;
    // A little is added, so that the image is not taken to have outgrown its copy on a wider phone.
    const share = isMeasured(page, box) ? 1.1 * page.firstScreen!.widths.get(box)! : undefined;
    // For screens of one and a half to three pixels a point.
    const drawn = share ? share * phone.width : narrow.width;
    const copies = copiesOf(page, picture, 1.5 * drawn, limits).filter(
      ({ width }) => width <= Math.max(640, 3.2 * drawn),
    );
    if (copies.length === 0) return [];
    const { width, height } = mediaSizeOf(page, picture.url)!;
    const imagesrcset = [...copies, { path: reference, width }]
      .map((one) => `${one.path} ${one.width}w`)
      .join(', ');
    const imagesizes = `${narrow.media} ${share ? `${Math.ceil(100 * share)}vw` : `${narrow.width}px`}, ${width}px`;
    // The layout goes on using the original's size, wherever the CSS lets that matter.
    const own = share ? `;contain:size;contain-intrinsic-size:${width}px ${height}px` : '';
    const [fit, size] = [`${marker}-fit`, `${width}x${height}`];
    return {
      box,
      attributes: { [fit]: size, srcset: imagesrcset, sizes: imagesizes },
      // A copy's height is rounded.
      css: `@media ${narrow.media}{:where([${fit}="${size}"]){aspect-ratio:${width}/${height}${own}}}`,
      hints: (preloads) =>
        preloads.map((hint) =>
          hint.href === reference ? { ...hint, href: undefined, imagesrcset, imagesizes } : hint,
        ),
    };
  });
}
