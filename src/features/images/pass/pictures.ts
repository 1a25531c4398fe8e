/** What the parts of `convert` share. */
import { reservedPath } from '../../../assets/bundle-url.js';
import type { Aspect } from '../../../css/visual-rules.js';
import { attribute, type Box } from '../../../html/page.js';
import type { Facts } from '../../../js/facts.js';
import type { Attributes } from '../../../rewrite/plan/fates.js';
import { type Gathered, mediaSizeOf, perPage, urlOf } from '../../../rewrite/plan/gathered.js';
import { hasOwnPreload, isPlaceholder } from '../../../rewrite/plan/images/preloads.js';
import { isPrintOnly } from '../../../rewrite/plan/places.js';
import type { Hint } from '../../../rewrite/plan/plan.js';
import { cascadeOf, type Declared } from '../../../rewrite/plan/sheets/cascade.js';
import { isFontService } from '../../../rewrite/plan/sheets/font-services.js';
import { canBeResized, copyPath, copyWidths } from '../copy-url.js';
import type { ImageSettings } from '../settings.js';

export interface Change {
  box: Box;
  /** They go first in the box's tag. */
  attributes?: Attributes;
  css?: string;
  /** Gives the page's preloads as they are with this change. */
  hints?: (preloads: Hint[]) => Hint[];
}

export interface Picture {
  box: Box;
  url: URL;
  reference: string;
}

/** The narrow screens that get smaller copies: phones held upright. */
export const narrow = { width: 480, height: 900, media: '(max-width:480px)' };
const maxImages = 400;

export const imagesOf = perPage(({ page }: Gathered): Box[] =>
  page.boxes.filter((box) => box.name === 'img').slice(0, maxImages),
);

/** The images whose one file is known from the tag, and is the site's own. */
export const plainImages = perPage((page: Gathered): Picture[] =>
  imagesOf(page).flatMap((box) => {
    const url = urlOf(page, box, 'src');
    const isChosen = box.parent?.name === 'picture' || attribute(box, 'srcset') !== undefined;
    if (!url || isChosen || isPlaceholder(box) || url.origin !== page.url.origin) return [];
    const isImage = /\.(jpe?g|png|webp|gif)$/i.test(url.pathname);
    return isImage ? { box, url, reference: attribute(box, 'src')! } : [];
  }),
);

/** Whether CSS that the cascade does not hold may size a picture. A font service's sizes nothing. */
const hasUnreadCss = perPage(({ slots, url: page }: Gathered): boolean => {
  const isFonts = (url?: URL | null): boolean => !!url && isFontService(url);
  return slots.some((slot) => {
    const { fixed, sheet, url } = slot;
    if (fixed === 'inert' || isFonts(url)) return false;
    if (fixed === 'switchable') return true;
    if (isPrintOnly(slot)) return false;
    return !sheet?.imports.every(({ reference }) => isFonts(URL.parse(reference, page.href)));
  });
});

/** Whether a selector in the page, a sheet or a script whose text is kept may be like this. */
export function hasSelector({ page, slots, scripts }: Gathered, pattern: RegExp): boolean {
  const texts = [
    ...slots.map(({ sheet }) => sheet?.text),
    ...scripts.map(({ file }) => file?.text),
  ];
  return [page.source, ...texts].some((text) => pattern.test(text ?? ''));
}

/** Lazy loaders and sliders look at an image only to learn that its file has come. */
export function isLoader({ words }: Facts): boolean {
  return words.has('data-srcset') || words.has('imagesloaded');
}

/** The page's own preload would go on asking for the original. */
export function isResizable(page: Gathered, url: URL): boolean {
  const isOwn = url.origin === page.url.origin && !url.search && !url.hash;
  return (
    isOwn &&
    canBeResized(url.pathname) &&
    !hasOwnPreload(page) &&
    !hasUnreadCss(page) &&
    page.policy.allowsFile('img', new URL(reservedPath, url))
  );
}

/** The copies that are at least so wide, and still far smaller than the picture. */
export function copiesOf(
  page: Gathered,
  picture: Picture,
  least: number,
  limits: ImageSettings,
): { width: number; path: string }[] {
  const {
    width: own = 0,
    height = 0,
    fingerprint,
    fileBytes = 0,
  } = mediaSizeOf(page, picture.url) ?? {};
  if (!fingerprint || own * height > limits.maxPixels || fileBytes > limits.fileBytes) return [];
  return copyWidths
    .filter((width) => width >= least && width * 1.25 <= own)
    .map((width) => ({
      width,
      path: copyPath({ width, fingerprint, path: picture.url.pathname }),
    }));
}

export function isWide(query: string): boolean {
  return (
    !/,|\b(not|or)\b/.test(query) &&
    Number(/min-width: ?([\d.]+)px/.exec(query)?.[1]) > narrow.width
  );
}

/** The declarations that may win on a narrow screen, the strongest first. */
export function onNarrow(page: Gathered, box: Box, aspect: Aspect, property?: string): Declared[] {
  const all = cascadeOf(page)
    .declared(box, aspect, property)
    .filter(({ media }) => !media.some(isWide));
  const last = all.findIndex(isCertain);
  return last < 0 ? all : all.slice(0, last + 1);
}

/** Whether it applies on every narrow screen. */
export function isCertain({ sure, media }: Declared): boolean {
  const limitOf = (query: string): number =>
    Number(/^(?:(?:only )?screen and ?)?\(max-width: ?([\d.]+)px\)$/.exec(query)?.[1]);
  return sure && media.every((query) => query === 'screen' || limitOf(query) >= narrow.width);
}
