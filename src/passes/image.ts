/**
 * Preloads the image that is likely the page's largest paint. A wrong guess costs the visitor a
 * download, so in doubt there is none.
 */
import { exclusiveQueries } from '../css/media.js';
import { no, yes } from '../css/selectors/match.js';
import { type Attribute, attribute, type Box } from '../html/page.js';
import { blockersOf } from '../plan/blockers.js';
import type { Hint, Plan } from '../plan/plan.js';
import { Cascade } from '../plan/sheets/cascade.js';
import { definePass } from '../plan/pass.js';
import { on } from '../settings/shapes.js';

type Tag = { attributes: Attribute[] };
type Screen = typeof phone;

/** `text` is about how many bytes of it push an image out of the first screen. */
const phone = { media: '(max-width:767px)', width: 412, text: 600 };
const desktop = { media: `(not ${phone.media})`, width: 1350, text: 1100 };
/** The first is WordPress's own bar for `fetchpriority="high"`. */
const [minPixels, pixelsPerLetter] = [50_000, 200];
const [maxBoxes, maxImages, maxSections] = [1500, 12, 60];
const sections = /^(div|section|header|main|article|figure)$/;
const phrasing = /^(a|b|i|em|strong|span|code|br)$/;
const lazySource = /^data-(lazy-?)?(src(set)?|orig(inal)?)$/;

export const image = definePass({
  name: 'image',
  settings: { enabled: on },
  deed: 'preloaded',
  *wishes(plan) {
    // A preload in the head would not be fetched under a policy that is set in the body.
    const hasLatePolicy = plan.policyOffsets.some((offset) => offset > plan.page.headClose);
    if (plan.base || hasLatePolicy || isPreloaded(plan)) return;
    const cascade = new Cascade(plan);
    const [box, isLargestOn] = likelyPaint(cascade, plan.page.boxes.slice(0, maxBoxes));
    const screens = [phone, desktop].filter(
      (one) => box && box.textBefore < one.text && isLargestOn(one),
    );
    if (!box || screens.length === 0) return;
    const files = box.name === 'img' ? forImage(plan, cascade, box) : forBackground(cascade, box);
    if (!files?.length) return;

    const only = screens[1] ? undefined : screens[0]!.media;
    const preloads = files.map((one): Hint => {
      const media = [only, one.media].filter(Boolean).join(' and ') || undefined;
      return { rel: 'preload', as: 'image', ...one, media, fetchpriority: 'high' };
    });
    const tag = cascade.attributesOf(box);
    const edits = tag.attributes
      .filter(({ name, value }) => name === 'loading' && /^lazy$/i.test(value))
      .map(({ start, end }) => ({ start, end, pieces: [] }));
    // The browser finds any other image by itself, and a preload would only delay what blocks.
    const isFoundLate = box.name !== 'img' || edits.length > 0 || isPlaceholder(tag);
    if (!isFoundLate && plan.settings.thrift.enabled && blockersOf(plan).length > 0) return;
    yield { edits, preloads };
  },
});

function isPreloaded({ page }: Plan): boolean {
  return page.elements.some(
    (element) => element.name === 'link' && attribute(element, 'as') === 'image',
  );
}

/** The image or section to bet on, and whether it outdoes what is around it on a screen. */
function likelyPaint(cascade: Cascade, all: Box[]): [Box | undefined, (on: Screen) => boolean] {
  const read = (box: Box, name: string): string => attribute(cascade.attributesOf(box), name) ?? '';
  const isMarked = (box: Box): boolean => read(box, 'fetchpriority') === 'high';
  /** Zero where the tag gives no size. */
  const areaOf = (box: Box, { width: room } = desktop): number => {
    const width = Number(read(box, 'width'));
    return (Math.min(width, room) ** 2 * Number(read(box, 'height'))) / width || 0;
  };
  const isLarge = (box: Box): boolean =>
    (areaOf(box) ? areaOf(box) >= minPixels : isMarked(box) || isSlide(box)) &&
    !/logo|avatar/i.test(`${box.classes} ${read(box, 'src').split('/').pop()}`) &&
    !isAside(box) &&
    cascade.isHidden(box) !== yes;

  const boxes = all.filter(({ textBefore }) => textBefore < desktop.text);
  const images = boxes.filter(({ name }) => name === 'img').slice(0, maxImages);
  const first = images.find(isLarge);
  // A section that fills the screen above the image pushes it out of sight.
  const section = boxes
    .filter(({ name, start }) => sections.test(name) && start < (first?.start ?? Infinity))
    .slice(0, maxSections)
    .find((box) => isLargeWithPicture(cascade, box, boxes));
  if (section || !first || isPushedDown(cascade, first)) return [section, () => true];
  if (!areaOf(first) || isTall(cascade, first.parent!)) return [first, () => true];

  // The first leaves room for little text before another, and a slider shows one slide.
  const rival =
    images
      .filter((box) => box.start > first.start && box.textBefore < phone.text)
      .find((box) => !(isSlide(first) && isSlide(box)) && isLarge(box)) ?? first;
  const isFavoured = isMarked(rival) || (isInBanner(first) && !isInBanner(rival));
  const lead = isFavoured && areaOf(rival) >= areaOf(first) ? rival : first;
  const largestImage = (on: Screen): number => Math.max(areaOf(first, on), areaOf(rival, on));
  return [lead, (on) => areaOf(lead, on) >= Math.max(largestImage(on), textArea(all, on))];
}

function isPushedDown(cascade: Cascade, { previous, parent, textBefore }: Box): boolean {
  // A tall box without text is more often a layer or a drawer than a part of the flow.
  if (previous && previous.textBefore < textBefore && isTall(cascade, previous, 2)) return true;
  return parent !== undefined && isPushedDown(cascade, parent);
}

/** The area of the first screen's longest paragraph. */
function textArea(boxes: Box[], { text }: Screen): number {
  const starts = boxes.filter(({ name }) => !phrasing.test(name)).map((box) => box.textBefore);
  const lengths = starts.map((start, at) => Math.min(starts[at + 1] ?? start, text) - start);
  return Math.max(...lengths) * pixelsPerLetter;
}

/** Sliders size their images themselves, so these often have no size in their tag. */
function isSlide(box: Box): boolean {
  const classes = [box, box.parent, box.parent?.parent].map((one) => one?.classes).join(' ');
  return /(\b|_)(slides?|carousel)(\b|_)/i.test(classes);
}

/** The site's own header, whose picture a theme usually crops to a strip. */
function isInBanner({ name, parent }: Box, isInHeader = false): boolean {
  if (/^(article|main|section)$/.test(name)) return false;
  return parent ? isInBanner(parent, isInHeader || name === 'header') : isInHeader;
}

function isAside(box: Box | undefined): boolean {
  return box !== undefined && (/^(nav|aside|footer)$/.test(box.name) || isAside(box.parent));
}

function forImage(plan: Plan, cascade: Cascade, box: Box): Hint[] | undefined {
  const choices = [box];
  for (let other = box.previous; other && box.parent?.name === 'picture'; other = other.previous) {
    if (other.name === 'source') choices.unshift(other);
  }
  const tags = choices.map((choice) => cascade.attributesOf(choice));
  if (tags.length === 1 && isPlaceholder(tags[0]!)) tags[0] = onceLoaded(plan, tags[0]!);
  const img = tags.at(-1)!;
  if (tags.some(isPlaceholder)) return undefined;
  if (attribute(img, 'fetchpriority') === 'low' || cascade.isHidden(box) !== no) return undefined;

  const queries = exclusiveQueries(
    tags.map((tag) => (tag === img ? [] : [attribute(tag, 'media') ?? ''])),
  );
  const preloads = queries?.map((media, index): Hint => {
    const tag = tags[index]!;
    const srcset = attribute(tag, 'srcset')?.trim() || undefined;
    return {
      // A browser that knows no `imagesrcset` would fetch this in vain.
      href: tag === img && !/\dw\s*(,|$)/.test(srcset ?? '') ? attribute(img, 'src') : undefined,
      imagesrcset: srcset,
      imagesizes: srcset && attribute(tag, 'sizes'),
      type: tag === img ? undefined : attribute(tag, 'type'),
      media: media || undefined,
      crossorigin: attribute(img, 'crossorigin'),
      referrerpolicy: attribute(img, 'referrerpolicy'),
    };
  });
  // With `sizes="auto"`, the file depends on the layout.
  const isSure = ({ href, imagesrcset = href, imagesizes = '' }: Hint): boolean =>
    isFetched(imagesrcset) && !/^\s*auto\b/i.test(imagesizes);
  return preloads?.every(isSure) ? preloads : undefined;
}

/** A gallery names its full-size file in the same way, but beside a real choice of sizes. */
function isPlaceholder(tag: Tag): boolean {
  const named = tag.attributes.filter(({ name }) => lazySource.test(name));
  const hasSizes = /\dw\s*,/.test(attribute(tag, 'srcset') ?? '');
  return named.some(({ name }) => !hasSizes || name.endsWith('srcset'));
}

/** The tag as its loader will leave it, or as it is where the loader may take another file. */
function onceLoaded({ scripts }: Plan, tag: Tag): Tag {
  const data = tag.attributes.filter(({ name }) => /^data-.*(src|sizes|orig|webp|avif)/.test(name));
  const isCopied = ({ name, value }: Attribute): boolean =>
    /^data-(src|srcset|sizes)$/.test(name) &&
    !value.includes('{') &&
    scripts.some(({ facts }) => facts?.words.has(name));
  if (!data.every(isCopied) || attribute(tag, 'srcset')) return tag;
  const copies = data.map((one) => ({ ...one, name: one.name.slice('data-'.length) }));
  return { attributes: [...copies, ...tag.attributes.filter((one) => !data.includes(one))] };
}

function isFetched(reference: string | undefined): boolean {
  return /^\s*(?!data:|about:|blob:|#)\S/i.test(reference ?? '');
}

function isLargeWithPicture(cascade: Cascade, box: Box, boxes: Box[]): boolean {
  if (cascade.declared(box, 'picture').length === 0) return false;
  // Page builders may put the height on a wrapper inside.
  const inner = boxes.filter(({ parent }) => parent === box).slice(0, 2);
  return [box, ...inner].some((one) => isTall(cascade, one)) && !isAside(box);
}

function isTall(cascade: Cascade, box: Box, times = 1): boolean {
  return cascade.declared(box, 'height').some(({ value, sure }) => {
    const [, amount = 0, unit = ''] = /^([\d.]+)(px|r?em|[sdl]?vh)$/.exec(value.trim()) ?? [];
    return sure && Number(amount) / times >= (unit === 'px' ? 300 : unit.endsWith('em') ? 19 : 40);
  });
}

function forBackground(cascade: Cascade, box: Box): Hint[] | undefined {
  if (cascade.isHidden(box) !== no) return undefined;
  const declared = cascade.declared(box, 'background');
  const queries = exclusiveQueries(declared.map(({ media }) => media));
  const winners = declared.slice(0, queries?.length);
  const isPlain = (value: string): boolean => !/image-set\(|url\(.*url\(|\\|^var\(/i.test(value);
  if (!queries || !winners.every(({ sure, value }) => sure && isPlain(value))) return undefined;
  return winners.flatMap(({ value }, index) => {
    const href = /url\(\s*(["']?)(.*?)\1\s*\)/i.exec(value)?.[2];
    return isFetched(href) ? { href, media: queries[index] || undefined } : [];
  });
}
