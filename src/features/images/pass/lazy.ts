/** Saves the bandwidth for the first screen: far images load lazily, and near lazy ones at once. */
import { no } from '../../../css/selectors/match.js';
import { attribute, type Attribute, type Box } from '../../../html/page.js';
import { type Facts, usesAny } from '../../../js/facts.js';
import { type Gathered, mediaSizeOf, perPage, urlOf } from '../../../rewrite/plan/gathered.js';
import { mayBeLazyFrame } from '../../../rewrite/plan/images/frames.js';
import { isAside, isSlide, likelyPaint, minPixels } from '../../../rewrite/plan/images/largest.js';
import { forImage, isPlaceholder, mayPreload } from '../../../rewrite/plan/images/preloads.js';
import { desktop, phone } from '../../../rewrite/plan/images/screens.js';
import type { Plan } from '../../../rewrite/plan/plan.js';
import { factsOf } from '../../../rewrite/plan/scripts/mentions.js';
import { cascadeOf } from '../../../rewrite/plan/sheets/cascade.js';
import { type Change, hasSelector, imagesOf, isLoader } from './pictures.js';

/** So much text, or so many large images, lie between the first screen and a far image. */
const [farText, farImages] = [3 * desktop.text, 12];
/** Each far image costs the origin a request, for its shape. */
const [maxHastened, maxPostponed] = [2, 60];

function areaOf(box: Box): number {
  return Number(attribute(box, 'width')) * Number(attribute(box, 'height')) || 0;
}

/** A script that waits for every image, or reads its size, would wait for the visitor to scroll. */
function awaitsImages(facts: Facts): boolean {
  const { words, ever } = facts;
  const selects = usesAny(ever, '.querySelectorAll', '.getElementsByTagName', 'jQuery', '$');
  const listsImages = usesAny(ever, '.images') || (words.has('img') && !isLoader(facts));
  const hearsLoads = words.has('load') || usesAny(ever, '.onload', '.load');
  return (
    words.has('imagesloaded') ||
    usesAny(ever, '.naturalWidth', '.naturalHeight') ||
    (listsImages && usesAny(ever, '.complete', '.decode')) ||
    (hearsLoads && (usesAny(ever, '.images') || (listsImages && selects)))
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

export const farImagesOf = perPage((page: Gathered): { box: Box; url: URL }[] => {
  if (factsOf(page).some(awaitsImages)) return [];

  const far: { box: Box; url: URL }[] = [];
  const cascade = cascadeOf(page);
  let before = 0;
  for (const box of imagesOf(page)) {
    // Only with a size is the layout the same before it has loaded. Tracking pixels have to load.
    const area = areaOf(box);
    if (area < 100 || isAside(box) || isSlide(box) || cascade.isHidden(box) !== no) continue;
    const isFar = box.textBefore >= farText || before >= farImages;
    if (area >= minPixels) before++;
    const isSpokenFor = box.attributes.some(({ name }) =>
      /^(loading|fetchpriority|id|on.*)$/.test(name),
    );
    if (!isFar || isSpokenFor || isPlaceholder(box) || box.parent?.name === 'picture') continue;
    const isNatural = cascade
      .declared(box, 'width')
      .some(({ value }) => /auto|content/.test(value));
    const url = urlOf(page, box, 'src');
    if (!isNatural && url?.origin === page.url.origin) far.push({ box, url });
  }
  return far.length > 0 && selectsLazy(page) ? [] : far.slice(0, maxPostponed);
});

/** A file of another shape than its tag says moves what follows it, after scripts have laid that out. */
export function postponeImages(plan: Plan): Change[] {
  return farImagesOf(plan).flatMap(({ box, url }): Change | [] => {
    const size = mediaSizeOf(plan, url);
    const [width, height] = ['width', 'height'].map((name) => Number(attribute(box, name)));
    const isAsMarked = size && Math.abs((width! * size.height) / size.width - height!) <= 1;
    return isAsMarked && !plan.elements.has(box) ? { box, attributes: { loading: 'lazy' } } : [];
  });
}

export function postponeFrames(plan: Plan): Change[] {
  return plan.page.boxes
    .filter((box) => box.name === 'iframe' && box.textBefore >= farText)
    .filter((box) => !plan.elements.has(box) && mayBeLazyFrame(plan, box))
    .map((box) => ({ box, attributes: { loading: 'lazy' } }));
}

/** Any lazy loader copies these. It may hold another host's file back until the visitor consents. */
function isCopied({ url }: Plan, { name, value }: Attribute): boolean {
  const hosts = value.match(/\/\/[^/\s]+/g) ?? [];
  const isOwn = hosts.every((host) => host === `//${url.host}`);
  return isOwn && /^data-((lazy-?)?(src|srcset|sizes)|original)$/.test(name);
}

export function hastenImages(plan: Plan): Change[] {
  // Beside another preload it would take the largest image's bandwidth.
  if (plan.preloads || plan.firstScreen?.settled.length || !plan.hasScripts || !mayPreload(plan))
    return [];
  const cascade = cascadeOf(plan);
  const [largest] = likelyPaint(cascade, plan.page);
  return imagesOf(plan)
    .filter((box) => box.textBefore < phone.text && areaOf(box) >= minPixels && !isAside(box))
    .filter((box) => (box === largest || !isSlide(box)) && isPlaceholder(box))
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
