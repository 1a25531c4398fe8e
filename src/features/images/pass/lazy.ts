/** Leaves the link to the first screen's images: far ones wait, and a lazy loader's do not. */
import { no } from '../../../css/selectors/match.js';
import type { Attribute, Box } from '../../../html/page.js';
import { attribute } from '../../../html/page.js';
import { type Facts, usesAny } from '../../../js/facts.js';
import type { Gathered } from '../../../rewrite/plan/gathered.js';
import {
  desktop,
  isAside,
  isSlide,
  likelyPaint,
  minPixels,
  phone,
} from '../../../rewrite/plan/images/largest.js';
import type { Tag } from '../../../rewrite/plan/images/preloads.js';
import {
  forImage,
  hasOwnPreload,
  isPlaceholder,
  mayPreload,
} from '../../../rewrite/plan/images/preloads.js';
import type { Plan } from '../../../rewrite/plan/plan.js';
import { factsOf } from '../../../rewrite/plan/scripts/mentions.js';
import type { Change } from './pictures.js';
import { attributeOf, cascadeOf, hasSelector, imagesOf, isLoader } from './pictures.js';

/** So much text, or so many large images, lie between the first screen and a far image. */
const [farText, farImages] = [3 * desktop.text, 12];
const maxHastened = 2;

function areaOf(page: Gathered, box: Box): number {
  return Number(attributeOf(page, box, 'width')) * Number(attributeOf(page, box, 'height')) || 0;
}

/** A script that waits for every image, or reads its size, would wait for the visitor to scroll. */
function awaitsImages(facts: Facts): boolean {
  const { words, ever } = facts;
  const listsImages = usesAny(ever, '.images') || (words.has('img') && !isLoader(facts));
  return (
    words.has('imagesloaded') ||
    usesAny(ever, '.naturalWidth', '.naturalHeight') ||
    (listsImages && usesAny(ever, '.complete', '.decode'))
  );
}

function selectsLazy(page: Gathered): boolean {
  // Of a long script only the words are kept.
  const long = page.scripts.filter(({ file }) => file && file.text === undefined);
  return (
    long.some(({ facts }) => ['img', 'loading', 'lazy'].every((word) => facts?.words.has(word))) ||
    hasSelector(page, /\[loading\b/i)
  );
}

export function postponeImages(page: Plan): Change[] {
  if (factsOf(page).some(awaitsImages)) return [];

  const changes: Change[] = [];
  let before = 0;
  for (const box of imagesOf(page)) {
    // Only with a size is the layout the same before it has loaded. Tracking pixels have to load.
    const area = areaOf(page, box);
    const tag = cascadeOf(page).attributesOf(box);
    if (area < 100 || isAside(box) || isSlide(box) || cascadeOf(page).isHidden(box) !== no)
      continue;
    const isFar = box.textBefore >= farText || before >= farImages;
    if (area >= minPixels) before++;
    const isSpokenFor = tag.attributes.some(({ name }) =>
      /^(loading|fetchpriority|id|on.*)$/.test(name),
    );
    if (!isFar || isSpokenFor || isPlaceholder(tag)) continue;
    if (
      !cascadeOf(page)
        .declared(box, 'width')
        .some(({ value }) => /auto|content/.test(value))
    )
      changes.push({ box, attributes: ' loading="lazy"' });
  }
  return changes.length > 0 && selectsLazy(page) ? [] : changes;
}

/** The tag as any lazy loader leaves it. Another host's file may be held back for want of consent. */
function asLoaded({ url }: Plan, tag: Tag): Tag {
  const data = tag.attributes.filter(({ name }) => /^data-.*(src|sizes|orig|webp|avif)/.test(name));
  const targetOf = ({ name }: Attribute): string | undefined =>
    /^data-(?:lazy-?)?(src|srcset|sizes)$/.exec(name.replace(/^data-original$/, 'data-src'))?.[1];
  const isOwn = ({ value }: Attribute): boolean =>
    !value.includes('{') &&
    (value.match(/\/\/[^/\s]+/g) ?? []).every((host) => host === `//${url.host}`);
  if (!data.every((one) => targetOf(one) && isOwn(one)) || attribute(tag, 'srcset')) return tag;
  const copies = data.map((one) => ({ ...one, name: targetOf(one)! }));
  return { attributes: [...copies, ...tag.attributes.filter((one) => !data.includes(one))] };
}

export function hastenImages(plan: Plan): Change[] {
  // Beside another preload it would take the largest image's bandwidth.
  if (plan.preloads || !plan.hasScripts || !mayPreload(plan) || hasOwnPreload(plan)) return [];
  const cascade = cascadeOf(plan);
  const [largest] = likelyPaint(cascade, plan.page);
  return imagesOf(plan)
    .filter((box) => box.textBefore < phone.text && areaOf(plan, box) >= minPixels && !isAside(box))
    .filter((box) => (box === largest || !isSlide(box)) && isPlaceholder(cascade.attributesOf(box)))
    .slice(0, maxHastened)
    .flatMap((box): Change | [] => {
      const fetchpriority = box === largest ? 'high' : undefined;
      const own = forImage(plan, cascade, box, asLoaded)?.map((hint) => ({
        rel: 'preload',
        as: 'image',
        ...hint,
        fetchpriority,
      }));
      return own ? { box, hints: (preloads) => [...preloads, ...own] } : [];
    });
}
