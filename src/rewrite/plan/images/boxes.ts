/**
 * Gives an image without a size its file's size until it has loaded. Attributes would outlast the
 * load and change how the site's CSS sizes it, so this is a rule under a mark that is then removed.
 */
import { embeddable } from '../../../css/syntax/minify.js';
import { digestOf } from '../../../digest.js';
import { attribute, type Box, marker } from '../../../html/page.js';
import { dropBoxes } from '../../browser/drop-boxes.js';
import { embed } from '../../browser/embed.js';
import { type Gathered, mediaSizeOf } from '../gathered.js';
import type { Addition, Plan, Wish } from '../plan.js';
import { choicesOf, isPlaceholder } from './preloads.js';

/** One of the files that an image may take, under a media query, and the width that it then has. */
interface Choice {
  media: string;
  url: URL;
  widthOf: (pixels: number) => string;
}

export interface Unsized {
  box: Box;
  choices: Choice[];
}

const dropper = embed('boxes', dropBoxes);
const isPlainQuery = (query: string): boolean =>
  /^[\w\s():,.<>=/-]*$/.test(query) && !/^[^(]*\)|\([^)]*$/.test(query);

/** A page that is swapped in would come without the style and the script. */
export function mayStyle({ policy, base, navigatesInPlace, usesRouter }: Gathered): boolean {
  const isAllowed = policy.allowsInline('style') && policy.allowsInline('script');
  return isAllowed && !base && !navigatesInPlace && !usesRouter;
}

/** Those of the boxes that are images without a size, whose every file is the site's own. */
export function unsizedAmong(page: Gathered, boxes: Box[]): Unsized[] {
  return boxes.flatMap((box): Unsized | [] => {
    if (box.name !== 'img') return [];
    if (Number(attribute(box, 'width')) && Number(attribute(box, 'height'))) return [];
    const choices = choicesOf(box).map((one) => choicesIn(page, one));
    return choices.includes(undefined) ? [] : { box, choices: choices.flatMap((some) => some!) };
  });
}

/** Undefined where its size cannot be known. */
function choicesIn(page: Gathered, box: Box): Choice[] | undefined {
  const isSource = box.name === 'source';
  const media = isSource ? (attribute(box, 'media') ?? '') : '';
  // Another format of the picture has the shape of the one that follows it.
  if (isSource && !media && attribute(box, 'type')) return [];
  const srcset = attribute(box, 'srcset')?.trim();
  const [reference = '', descriptor = '1x'] = srcset?.split(/,\s/)[0]!.trim().split(/\s+/) ?? [];
  const url = URL.parse(reference || (attribute(box, 'src') ?? ''), page.url.href);
  if (url?.origin !== page.url.origin || !/\.(jpe?g|png|webp|gif)$/i.test(url.pathname))
    return undefined;
  if (isPlaceholder(box) || !isPlainQuery(media) || (isSource && attribute(box, 'width')))
    return undefined;

  const [, digits, unit] = /^([\d.]+)([wx])(,|$)/.exec(descriptor) ?? [];
  const amount = Number(digits);
  if (!(amount > 0)) return undefined;
  if (unit === 'x') return [{ media, url, widthOf: (pixels) => `${pixels / amount}px` }];
  // With widths in `srcset`, an image is as wide as `sizes` says.
  const sizes = (attribute(box, 'sizes') ?? '100vw')
    .split(',')
    .map((one) => /^(\(.*\))?\s*([\d.]+(?:px|vw|r?em))$/.exec(one.trim()));
  if (sizes.some((one) => !one || !isPlainQuery(one[1] ?? '')) || media.includes(','))
    return undefined;
  return sizes.map((one) => ({
    media: [media, one![1]].filter(Boolean).join(' and '),
    url,
    widthOf: () => one![2]!,
  }));
}

export function* giveBoxes(plan: Plan, images: Unsized[]): Iterable<Wish> {
  const rules = new Set<string>();
  const wishes: Wish[] = [];
  for (const { box, choices } of images) {
    const sizes = choices.map(({ url }) => mediaSizeOf(plan, url));
    if (sizes.includes(undefined) || hasBox(plan, box)) continue;
    const blocks = choices.map(({ media, widthOf }, at) => {
      const { width, height } = sizes[at]!;
      const wide = widthOf(width);
      const tall = wide === `${width}px` ? `${height}px` : `calc(${wide}*${height}/${width})`;
      return [
        media,
        `aspect-ratio:auto ${width}/${height};contain:size;contain-intrinsic-size:${wide} ${tall}`,
      ] as const;
    });
    const name = digestOf(blocks.join()).slice(0, 6);
    // The first choice that matches wins, so its rule comes last.
    const css = blocks.toReversed().map(([media, block]) => {
      const rule = `:where([${marker}-box="${name}"]){${block}}`;
      return media ? `@media ${media}{${rule}}` : rule;
    });
    rules.add(css.join(''));
    const attributes = { [`${marker}-box`]: name };
    wishes.push({ element: [box, { kind: 'amended', amendments: [{ attributes }] }] });
  }
  if (wishes.length === 0) return;
  // Without scripts the mark would stay.
  const css = embeddable(`@media (scripting){${[...rules].join('')}}`, true);
  const additions: Addition[] = [{ at: 'end', markup: `<style ${marker}="boxes">${css}</style>` }];
  if (!plan.additions.some(({ markup }) => markup === dropper))
    additions.push({ at: 'opening', markup: dropper });
  yield* wishes.with(0, { ...wishes[0], additions });
}

function hasBox({ elements }: Plan, box: Box): boolean {
  const fate = elements.get(box);
  return (
    fate?.kind === 'amended' &&
    fate.amendments.some(({ attributes }) => `${marker}-box` in attributes)
  );
}
