/** Which image or section is likely the page's largest paint. */
import { yes } from '../../../css/selectors/match.js';
import { type Attribute, attribute, type Box, type Page } from '../../../html/page.js';
import { ancestorsOf } from '../places.js';
import type { Cascade } from '../sheets/cascade.js';

type Screen = typeof phone;

/** `text` is about how many bytes of it push an image out of the first screen. */
export const phone = { media: '(max-width:767px)', width: 412, text: 600 };
export const desktop = { media: `(not ${phone.media})`, width: 1350, text: 1100 };
/** WordPress's own bar for `fetchpriority="high"`. */
export const minPixels = 50_000;
const pixelsPerLetter = 200;
const [maxBoxes, maxImages, maxSections] = [1500, 12, 160];
const sections = /^(div|section|header|main|article|figure)$/;
const phrasing = /^(a|b|i|em|strong|span|code|br)$/;

/** The likeliest image or section, whether it is the largest thing on a screen, and a runner-up. */
export function likelyPaint(
  cascade: Cascade,
  { boxes: every }: Page,
): [Box | undefined, (on: Screen) => boolean, Box?] {
  const all = every.slice(0, maxBoxes);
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
    .find((box) => isLargeWithPicture(cascade, box, boxes) || scriptedPicture(cascade, box));
  if (section || !first || isPushedDown(cascade, first)) return [section, () => true];
  // An image that the site gives a high priority goes first. Only a script knows how large a lazy slide is.
  const marked = images.find((box) => areaOf(box) && isMarked(box) && isLarge(box));
  const isLazySlide = !areaOf(first) && read(first, 'loading') === 'lazy';
  if (isLazySlide && marked && marked.textBefore < phone.text) return [marked, () => true, first];
  if (!areaOf(first) || isTall(cascade, first.parent!)) return [first, () => true];

  // The first leaves room for little text before another, and a slider shows one slide.
  const rival =
    images
      .filter((box) => box.start > first.start && box.textBefore < phone.text)
      .filter((box) => !(isSlide(first) && isSlide(box)) && !isBelowTall(cascade, first, box))
      .find(isLarge) ?? first;
  const isFavoured = isMarked(rival) || (isInBanner(first) && !isInBanner(rival));
  const lead = isFavoured && areaOf(rival) >= areaOf(first) ? rival : first;
  // The text between the two pushes the second over the screen's edge.
  const inSight = (on: Screen): number => 1 - (rival.textBefore - first.textBefore) / on.text;
  const largestImage = (on: Screen): number =>
    Math.max(areaOf(first, on), areaOf(rival, on) * inSight(on));
  return [lead, (on) => areaOf(lead, on) >= Math.max(largestImage(on), textArea(all, on))];
}

/** Whether the first image is in a box that fills most of the screen, and the second after it. */
function isBelowTall(cascade: Cascade, { parent }: Box, second: Box): boolean {
  if (!parent || ancestorsOf(second).includes(parent)) return false;
  return isTall(cascade, parent, 1.5) || isBelowTall(cascade, parent, second);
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
export function isSlide(box: Box): boolean {
  const classes = [box, box.parent, box.parent?.parent].map((one) => one?.classes).join(' ');
  return /(\b|_)(slides?|carousel)(\b|_)/i.test(classes);
}

/** The site's own header, whose picture a theme usually crops to a strip. */
function isInBanner({ name, parent }: Box, isInHeader = false): boolean {
  if (/^(article|main|section)$/.test(name)) return false;
  return parent ? isInBanner(parent, isInHeader || name === 'header') : isInHeader;
}

export function isAside(box: Box | undefined): boolean {
  return box !== undefined && (/^(nav|aside|footer)$/.test(box.name) || isAside(box.parent));
}

function isLargeWithPicture(cascade: Cascade, box: Box, boxes: Box[]): boolean {
  const [picture] = cascade.declared(box, 'picture');
  if (!picture || isAside(box)) return false;
  // A script gives a slide its height. The pictures of a slider's own sheet are its arrows.
  const isInSlider = [box, box.parent?.parent].some((one) => one && isSlide(one));
  if (isInSlider && !picture.selector && box.textBefore < phone.text) return true;
  // Page builders may put the height on a wrapper inside.
  const inner = boxes.filter(({ parent }) => parent === box).slice(0, 2);
  return [box, ...inner].some((one) => isTall(cascade, one));
}

function isTall(cascade: Cascade, box: Box, times = 1): boolean {
  return cascade.declared(box, 'height').some(({ value, sure }) => {
    const [, amount = 0, unit = ''] = /^([\d.]+)(px|r?em|[sdl]?vh)$/.exec(value.trim()) ?? [];
    return sure && Number(amount) / times >= (unit === 'px' ? 300 : unit.endsWith('em') ? 19 : 40);
  });
}

/** The picture that a script will put behind a section at the top, where its tag leaves no choice. */
export function scriptedPicture(cascade: Cascade, box: Box): string | undefined {
  if (!/hero|slide|banner|parallax/i.test(box.classes) || box.textBefore > 100) return undefined;
  const pictures = /(?:https?:)?\/[^\s"'(),\\]+\.(?:jpe?g|png|webp|avif)(?=$|["')])/i;
  const fileIn = ({ value }: Attribute): string | undefined =>
    pictures.exec(value.replaceAll('\\/', '/'))?.[0];
  const [only, second] = cascade.attributesOf(box).attributes.filter(fileIn);
  const isBackdrop = only && /^data-(bg|background|image)(s|-image|-src)?$/.test(only.name);
  if (!isBackdrop || second) return undefined;
  return cascade.isNamedByScript(only.name) && !isAside(box) ? fileIn(only) : undefined;
}
