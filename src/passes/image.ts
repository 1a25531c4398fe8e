/**
 * Preloads the image that is likely the page's largest paint. A wrong guess costs the visitor a
 * download, so in doubt there is none.
 */
import { exclusiveQueries } from '../css/media.js';
import { no, yes } from '../css/selectors/match.js';
import { type Attribute, attribute, type Box } from '../html/page.js';
import type { Plan } from '../plan/plan.js';
import { Cascade } from '../plan/sheets/cascade.js';
import { definePass } from '../plan/pass.js';
import { on } from '../settings/shapes.js';

type Preload = Record<string, string | undefined>;

/** WordPress's own bar for `fetchpriority="high"`. */
const minPixels = 50_000;
/** About what fills a phone's screen. */
const maxTextBefore = 900;
const [maxBoxes, maxImages, maxSections] = [1500, 12, 60];
const sections = /^(div|section|header|main|article|figure)$/;
const lazySource = /^data-(lazy-?)?(src(set)?|orig(inal)?)$/;

export const image = definePass({
  name: 'image',
  settings: { enabled: on },
  deed: 'preloaded',
  *wishes(plan) {
    if (plan.base) return;
    const cascade = new Cascade(plan);
    const boxes = plan.page.boxes.slice(0, maxBoxes);
    const picture = largestImage(plan, cascade, boxes);
    // A section that fills the screen above the image pushes it out of sight.
    const above = boxes.filter(
      (box) =>
        sections.test(box.name) &&
        box.start < (picture?.start ?? Infinity) &&
        box.textBefore < maxTextBefore,
    );
    const section = above
      .slice(0, maxSections)
      .find((box) => isLargeWithPicture(cascade, box, boxes));
    const preloads = section
      ? forBackground(cascade, section)
      : picture && forImage(cascade, picture);
    if (!preloads?.length || isPreloaded(plan)) return;

    const loading =
      !section &&
      picture &&
      cascade.attributesOf(picture).attributes.find(({ name }) => name === 'loading');
    const isLazy = loading && /^lazy$/i.test(loading.value);
    yield {
      edits: isLazy ? [{ start: loading.start, end: loading.end, pieces: [] }] : [],
      image: {
        preloads: preloads.map((one) => ({
          rel: 'preload',
          as: 'image',
          ...one,
          fetchpriority: 'high',
        })),
        goesFirst: !awaitsScript(plan, section ?? picture),
      },
    };
  },
});

/** As a gallery does that is transparent until its script has laid it out. */
function awaitsScript(plan: Plan, box: Box | undefined): boolean {
  if (!box) return false;
  const tag = plan.page.source.slice(box.start, box.end);
  return /["'\s;]opacity:\s*0\s*[;"']/.test(tag) || awaitsScript(plan, box.parent);
}

function isPreloaded({ page }: Plan): boolean {
  return page.elements.some(
    (element) => element.name === 'link' && attribute(element, 'as') === 'image',
  );
}

function largestImage({ page }: Plan, cascade: Cascade, boxes: Box[]): Box | undefined {
  const images = boxes.filter(({ name }) => name === 'img');
  const valueOf = (box: Box, name: string): string | undefined =>
    attribute(cascade.attributesOf(box), name);
  const marked = images.find(
    (box) =>
      page.source.slice(box.start, box.end).includes('high') &&
      valueOf(box, 'fetchpriority') === 'high',
  );
  return (
    (marked && cascade.isHidden(marked) !== yes ? marked : undefined) ??
    images.slice(0, maxImages).find((box) => {
      if (box.textBefore >= maxTextBefore || /logo|avatar/i.test(box.classes) || isAside(box))
        return false;
      const pixels = Number(valueOf(box, 'width')) * Number(valueOf(box, 'height'));
      return pixels >= minPixels && cascade.isHidden(box) !== yes;
    })
  );
}

function isAside(box: Box | undefined): boolean {
  return box !== undefined && (/^(nav|aside|footer)$/.test(box.name) || isAside(box.parent));
}

function forImage(cascade: Cascade, box: Box): Preload[] | undefined {
  const choices = [box];
  for (let other = box.previous; other && box.parent?.name === 'picture'; other = other.previous) {
    if (other.name === 'source') choices.unshift(other);
  }
  const tags = choices.map((choice) => cascade.attributesOf(choice));
  const img = cascade.attributesOf(box);
  if (tags.some(isPlaceholder)) return undefined;
  if (attribute(img, 'fetchpriority') === 'low' || cascade.isHidden(box) !== no) return undefined;

  const queries = exclusiveQueries(
    tags.map((tag) => (tag === img ? [] : [attribute(tag, 'media') ?? ''])),
  );
  const preloads = queries?.map((media, index): Preload => {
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
  const isSure = ({ href, imagesrcset = href, imagesizes = '' }: Preload): boolean =>
    isFetched(imagesrcset) && !/^\s*auto\b/i.test(imagesizes);
  return preloads?.every(isSure) ? preloads : undefined;
}

/** A gallery names its full-size file in the same way, but beside a real choice of sizes. */
function isPlaceholder(tag: { attributes: Attribute[] }): boolean {
  const named = tag.attributes.filter(({ name }) => lazySource.test(name));
  const hasSizes = /\dw\s*,/.test(attribute(tag, 'srcset') ?? '');
  return named.some(({ name }) => !hasSizes || name.endsWith('srcset'));
}

function isFetched(reference: string | undefined): boolean {
  return /^\s*(?!data:|about:|blob:|#)\S/i.test(reference ?? '');
}

function isLargeWithPicture(cascade: Cascade, box: Box, boxes: Box[]): boolean {
  if (cascade.declared(box, 'picture').length === 0) return false;
  const isTall = (one: Box): boolean =>
    cascade.declared(one, 'height').some(({ value, sure }) => {
      const [, amount = 0, unit = ''] = /^([\d.]+)(px|r?em|[sdl]?vh)$/.exec(value.trim()) ?? [];
      return sure && Number(amount) >= (unit === 'px' ? 300 : unit.endsWith('em') ? 19 : 40);
    });
  // Page builders may put the height on a wrapper inside.
  const inner = boxes.filter(({ parent }) => parent === box).slice(0, 2);
  return [box, ...inner].some(isTall) && !isAside(box);
}

function forBackground(cascade: Cascade, box: Box): Preload[] | undefined {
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
