/** Gives narrow screens a smaller copy of the background that is likely the largest paint. */
import { stringify } from 'css-what';
import { quoted } from '../../../css/syntax/minify.js';
import type { VisualRule } from '../../../css/visual-rules.js';
import { marker } from '../../../html/page.js';
import { type Gathered, mediaSizeOf, perPage } from '../../../rewrite/plan/gathered.js';
import { likelyPaint } from '../../../rewrite/plan/images/largest.js';
import { forBackground, referenceIn } from '../../../rewrite/plan/images/preloads.js';
import { isInHead } from '../../../rewrite/plan/places.js';
import type { Hint, Plan } from '../../../rewrite/plan/plan.js';
import { byStrength, cascadeOf, type Declared } from '../../../rewrite/plan/sheets/cascade.js';
import type { ImageSettings } from '../settings.js';
import { heightOf } from './height.js';
import {
  type Change,
  copiesOf,
  isCertain,
  isResizable,
  isWide,
  narrow,
  onNarrow,
  type Picture,
} from './pictures.js';

interface Covering extends Picture {
  declared: Declared;
}

const maxRivals = 60;

export const coveringPictures = perPage((page: Gathered): Covering[] => {
  const cascade = cascadeOf(page);
  const [box] = likelyPaint(cascade, page.page);
  if (!box || box.name === 'img' || !forBackground(cascade, box)) return [];

  const [declared] = onNarrow(page, box, 'background');
  const reference = declared && isCertain(declared) && referenceIn(declared.value);
  const url = reference && URL.parse(reference, page.url.href);
  if (!url || !isResizable(page, url) || /,|gradient/.test(declared.value)) return [];

  // At any other size, fewer pixels would make a smaller picture.
  const sizes = onNarrow(page, box, 'backgroundSize');
  const isScaled =
    sizes.some(isCertain) && sizes.every(({ value }) => /(^|[ /])(cover|contain)( |$)/.test(value));
  if (!isScaled || onNarrow(page, box, 'unscaled').length > 0) return [];
  return [{ box, url, reference, declared }];
});

/** The selectors that would beat the site's declaration, but not the copy's, which comes later. */
function rivalsOf(page: Gathered, { box, declared }: Covering): string[] {
  const isLevel = ({ rank }: VisualRule): boolean =>
    !declared.selector || (rank[0] === declared.rank[0] && rank[2] === declared.rank[2]);
  const rivals = cascadeOf(page)
    .toCome(box, 'background')
    .filter((rule) => byStrength(rule, declared) < 0 && isLevel(rule) && !rule.media.some(isWide));
  return [...new Set(rivals.map(({ selector }) => stringify([selector])))].filter(
    (selector) => !selector.includes('::'),
  );
}

export function resizeBackground(plan: Plan, limits: ImageSettings): Change[] {
  return coveringPictures(plan).flatMap((picture): Change | [] => {
    const { box, reference, declared } = picture;
    const size = mediaSizeOf(plan, picture.url);
    // The new rule ends the head, and would lose to one in the body.
    const isLate = plan.slots.some(
      (slot) => !isInHead(slot) && slot.sheet?.text.includes(reference),
    );
    if (!size || isLate) return [];
    // To cover a tall box, a picture is drawn far wider than the screen.
    const shown = Math.max(narrow.width, (heightOf(plan, box) * size.width) / size.height);
    const [copy] = copiesOf(plan, picture, 2 * shown, limits);
    const rivals = copy ? rivalsOf(plan, picture) : [];
    if (!copy || rivals.length > maxRivals) return [];

    // It outranks nothing but the site's own rule, and ends where a script sets another picture.
    const mark = `${marker}-fit`;
    const unless = rivals.length > 0 ? `:where(:not(:is(${rivals.join()})))` : '';
    const selector = declared.selector
      ? `${stringify([declared.selector])}:where([${mark}=""])`
      : `[${mark}=""][style*=${quoted(reference)}]`;
    const priority = declared.rank[0] || !declared.selector ? '!important' : '';
    const under = (hint: Hint, query: string): string =>
      [hint.media, query].filter(Boolean).join(' and ');
    return {
      box,
      attributes: { [mark]: true },
      css: `@media ${narrow.media}{${selector}${unless}{background-image:url(${copy.path})${priority}}}`,
      hints: (preloads) =>
        preloads.flatMap((hint): Hint[] =>
          hint.href === reference
            ? [
                { ...hint, href: copy.path, media: under(hint, narrow.media) },
                { ...hint, media: under(hint, `(not ${narrow.media})`) },
              ]
            : [hint],
        ),
    };
  });
}
