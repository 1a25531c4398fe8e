/** Saves the bandwidth for the first screen: far images load lazily, and near lazy ones at once. */
import { no } from '../../../css/selectors/match.js';
import type { Attribute, Box } from '../../../html/page.js';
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
import { forImage, isPlaceholder, mayPreload } from '../../../rewrite/plan/images/preloads.js';
import type { Plan } from '../../../rewrite/plan/plan.js';
import { factsOf } from '../../../rewrite/plan/scripts/mentions.js';
import {
  attributeOf,
  cascadeOf,
  type Change,
  hasSelector,
  imagesOf,
  isLoader,
} from './pictures.js';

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
  // The text of a long script is not kept, so its words have to tell.
  const long = page.scripts.filter(({ file }) => file && file.text === undefined);
  return (
    long.some(({ facts }) => ['img', 'loading', 'lazy'].every((word) => facts?.words.has(word))) ||
    hasSelector(page, /\[loading\b/i)
  );
}

export function postponeImages(page: Plan): Change[] {
  if (factsOf(page).some(awaitsImages)) return [];

  const changes: Change[] = [];
  const cascade = cascadeOf(page);
  let before = 0;
  for (const box of imagesOf(page)) {
    // Only with a size is the layout the same before it has loaded. Tracking pixels have to load.
    const area = areaOf(page, box);
    const tag = cascade.attributesOf(box);
    if (area < 100 || isAside(box) || isSlide(box) || cascade.isHidden(box) !== no) continue;
    const isFar = box.textBefore >= farText || before >= farImages;
    if (area >= minPixels) before++;
    const isSpokenFor = tag.attributes.some(({ name }) =>
      /^(loading|fetchpriority|id|on.*)$/.test(name),
    );
    if (!isFar || isSpokenFor || isPlaceholder(tag)) continue;
    const isNatural = cascade
      .declared(box, 'width')
      .some(({ value }) => /auto|content/.test(value));
    if (!isNatural) changes.push({ box, attributes: { loading: 'lazy' } });
  }
  return changes.length > 0 && selectsLazy(page) ? [] : changes;
}

/** Any lazy loader copies these. It may hold another host's file back until the visitor consents. */
function isCopied({ url }: Plan, { name, value }: Attribute): boolean {
  const hosts = value.match(/\/\/[^/\s]+/g) ?? [];
  const isOwn = hosts.every((host) => host === `//${url.host}`);
  return isOwn && /^data-((lazy-?)?(src|srcset|sizes)|original)$/.test(name);
}

export function hastenImages(plan: Plan): Change[] {
  // Beside another preload it would take the largest image's bandwidth.
  if (plan.preloads || !plan.hasScripts || !mayPreload(plan)) return [];
  const cascade = cascadeOf(plan);
  const [largest] = likelyPaint(cascade, plan.page);
  return imagesOf(plan)
    .filter((box) => box.textBefore < phone.text && areaOf(plan, box) >= minPixels && !isAside(box))
    .filter((box) => (box === largest || !isSlide(box)) && isPlaceholder(cascade.attributesOf(box)))
    .slice(0, maxHastened)
    .flatMap((box): Change | [] => {
      const fetchpriority = box === largest ? 'high' : undefined;
      const own = forImage(plan, cascade, box, (data) => isCopied(plan, data))?.map((hint) => ({
        rel: 'preload',
        as: 'image',
        ...hint,
        fetchpriority,
      }));
      return own ? { box, hints: (preloads) => [...preloads, ...own] } : [];
    });
}
