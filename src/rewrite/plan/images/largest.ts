/** Which image or section is likely the page's largest paint. */
import { yes } from '../../../css/selectors/match.js';
import { type Attribute, attribute, type Box, type Page } from '../../../html/page.js';
import type { Cascade } from '../sheets/cascade.js';
import { desktop, phone, type Screen } from './screens.js';

/** WordPress's own bar for `fetchpriority="high"`. */
export const minPixels = 50_000;
const pixelsPerLetter = 200;
const [maxBoxes, maxImages, maxSections] = [1500, 12, 160];
const sections = new Set(['div', 'section', 'header', 'main', 'article', 'figure']);
const phrasing = new Set(['a', 'b', 'i', 'em', 'strong', 'span', 'code', 'br']);

/** The likeliest image or section, and whether it is the largest thing on a screen. */
export function likelyPaint(
  cascade: Cascade,
  { boxes: every }: Page,
): [Box | undefined, (on: Screen) => boolean] {
  const all = every.slice(0, maxBoxes);
  const read = (box: Box, name: string): string => attribute(box, name) ?? '';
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
    .filter(({ name, start }) => sections.has(name) && start < (first?.start ?? Infinity))
    .slice(0, maxSections)
    .find((box) => isLargeWithPicture(cascade, box, boxes) || scriptedPicture(cascade, box));
  if (section || !first || isPushedDown(cascade, first)) return [section, () => true];
  if (!areaOf(first) || isTall(cascade, first.parent!)) return [first, () => true];

  // Where the next image may be larger, there is no guess but the site's own. A slider shows one slide.
  const rival = images
    .filter((box) => box.start > first.start && box.textBefore < phone.text)
    .find((box) => !(isSlide(first) && isSlide(box)) && isLarge(box));
  if (rival && isMarked(rival) && areaOf(rival) >= areaOf(first))
    return [rival, (on) => areaOf(rival, on) >= textArea(all, on)];
  // The text between the two pushes the second over the screen's edge.
  const rivalArea = (on: Screen): number =>
    rival ? areaOf(rival, on) * (1 - (rival.textBefore - first.textBefore) / on.text) : 0;
  return [first, (on) => areaOf(first, on) >= Math.max(rivalArea(on), textArea(all, on))];
}

function isPushedDown(cascade: Cascade, { previous, parent, textBefore }: Box): boolean {
  // A tall box without text is more often a layer or a drawer than a part of the flow.
  if (previous && previous.textBefore < textBefore && isTall(cascade, previous, 2)) return true;
  return parent !== undefined && isPushedDown(cascade, parent);
}

/** The area of the first screen's longest paragraph. */
function textArea(boxes: Box[], { text }: Screen): number {
  const starts = boxes.filter(({ name }) => !phrasing.has(name)).map((box) => box.textBefore);
  const lengths = starts.map((start, at) => Math.min(starts[at + 1] ?? start, text) - start);
  return Math.max(...lengths) * pixelsPerLetter;
}

/** Sliders size their images themselves, so these often have no size in their tag. */
export function isSlide(box: Box): boolean {
  return [box, box.parent, box.parent?.parent].some((one) => one && isSlider(one));
}

export const isSlider = ({ classes }: Box): boolean =>
  /(\b|_)(slides?|carousel)(\b|_)/i.test(classes);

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
  const [only, second] = box.attributes.filter(fileIn);
  const isBackdrop = only && /^data-(bg|background|image)(s|-image|-src)?$/.test(only.name);
  if (!isBackdrop || second) return undefined;
  return cascade.isNamedByScript(only.name) && !isAside(box) ? fileIn(only) : undefined;
}
