/** The preloads that ask for the very file that an element will. */
import { isOriginHost } from '../../../assets/origin-fetcher.js';
import { exclusiveQueries } from '../../../css/media.js';
import { no, yes } from '../../../css/selectors/match.js';
import { type Attribute, attribute, type Box } from '../../../html/page.js';
import type { Gathered } from '../gathered.js';
import type { Hint, Plan } from '../plan.js';
import { mayWatch, scriptsBefore } from '../scripts/mentions.js';
import type { Cascade } from '../sheets/cascade.js';
import { isSlider, scriptedPicture } from './largest.js';

type Tag = { attributes: Attribute[] };

const lazySource = /^data-(lazy-?)?(src(set)?|orig(inal)?)$/;

/** A preload in the head would not be fetched under a policy that is set in the body. */
export function canPreload({ base, policyOffsets, page }: Gathered): boolean {
  return !base && !policyOffsets.some((offset) => offset > page.headClose);
}

/** A guess gives way to the site's own. */
export const mayPreload = (plan: Gathered): boolean => canPreload(plan) && !hasOwnPreload(plan);

export function hasOwnPreload({ page }: Gathered): boolean {
  return page.elements.some(
    (element) => element.name === 'link' && attribute(element, 'as') === 'image',
  );
}

export function namesOtherHost({ url, settings }: Gathered, files: Hint[]): boolean {
  return files
    .flatMap(({ href = '', imagesrcset = '' }) => `${href} ${imagesrcset}`.split(/[\s,]+/))
    .some((href) => !isOriginHost(URL.parse(href, url.href), url, settings));
}

/** Its `loading="lazy"`, where it has that. */
export function lazyMarkOf({ attributes }: Box): Attribute | undefined {
  return attributes.find(({ name, value }) => name === 'loading' && /^lazy$/i.test(value));
}

/** Whether a consent script may hold it back: it is on another host, and is not fetched at once. */
export function mayAwaitConsent(plan: Plan, cascade: Cascade, box: Box, files: Hint[]): boolean {
  if (!namesOtherHost(plan, files)) return false;
  if (isPlaceholder(box) || scriptedPicture(cascade, box)) return true;
  const isLeftToScripts = box.name !== 'img' || lazyMarkOf(box) !== undefined;
  return isLeftToScripts && scriptsBefore(plan, box.start).some(mayWatch);
}

/** For an image that is shown on every screen. */
export function forImage(
  plan: Plan,
  cascade: Cascade,
  box: Box,
  isCopied?: (data: Attribute) => boolean,
): Hint[] | undefined {
  return cascade.isHidden(box) === no ? forShownImage(plan, box, isCopied) : undefined;
}

/** The sources of its picture, in order, and then the image itself. */
export function choicesOf(box: Box): Box[] {
  const choices = [box];
  for (let other = box.previous; other && box.parent?.name === 'picture'; other = other.previous) {
    if (other.name === 'source') choices.unshift(other);
  }
  return choices;
}

/** `isCopied` says of a `data-` attribute whether a lazy loader will surely copy it as it is. */
export function forShownImage(
  plan: Plan,
  box: Box,
  isCopied = (data: Attribute): boolean => isNamedByLoader(plan, data),
): Hint[] | undefined {
  const tags: Tag[] = choicesOf(box);
  if (tags.length === 1 && isPlaceholder(tags[0]!)) tags[0] = onceLoaded(tags[0]!, isCopied);
  const img = tags.at(-1)!;
  if (tags.some(isPlaceholder)) return undefined;
  if (attribute(img, 'fetchpriority') === 'low') return undefined;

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
export function isPlaceholder(tag: Tag): boolean {
  const named = tag.attributes.filter(({ name }) => lazySource.test(name));
  const hasSizes = /\dw\s*,/.test(attribute(tag, 'srcset') ?? '');
  return named.some(({ name }) => !hasSizes || name.endsWith('srcset'));
}

function isNamedByLoader({ scripts }: Plan, { name }: Attribute): boolean {
  const isUsual = /^data-(src|srcset|sizes)$/.test(name);
  return isUsual && scripts.some(({ facts }) => facts?.words.has(name));
}

/** The tag as its lazy loader will leave it, or as it is where the loader may take another file. */
function onceLoaded(tag: Tag, isCopied: (data: Attribute) => boolean): Tag {
  const data = tag.attributes.filter(({ name }) => /^data-.*(src|sizes|orig|webp|avif)/.test(name));
  const isSure = data.every((one) => !one.value.includes('{') && isCopied(one));
  if (!isSure || attribute(tag, 'srcset')) return tag;
  const targetOf = (name: string): string => /(srcset|sizes)$/.exec(name)?.[0] ?? 'src';
  const copies = data.map((one) => ({ ...one, name: targetOf(one.name) }));
  return { attributes: [...copies, ...tag.attributes.filter((one) => !data.includes(one))] };
}

function isFetched(reference: string | undefined): boolean {
  return /^\s*(?!data:|about:|blob:|#)\S/i.test(reference ?? '');
}

/** A slider that is hidden on every screen, in a place that is not, shows itself once it has started. */
function awaitsItsSlider(cascade: Cascade, box: Box): boolean {
  const slider = [box.parent?.parent, box.parent].find((one) => one && isSlider(one));
  return !!slider && cascade.isHidden(slider) === yes && cascade.isHidden(slider.parent) === no;
}

export function forBackground(cascade: Cascade, box: Box): Hint[] | undefined {
  if (cascade.isHidden(box) !== no && !awaitsItsSlider(cascade, box)) return undefined;
  const scripted = cascade.declared(box, 'picture').length === 0 && scriptedPicture(cascade, box);
  if (scripted) return [{ href: scripted }];
  const declared = cascade.declared(box, 'background');
  const queries = exclusiveQueries(declared.map(({ media }) => media));
  const winners = declared.slice(0, queries?.length);
  const isPlain = (value: string): boolean => !/image-set\(|url\(.*url\(|\\|^var\(/i.test(value);
  if (!queries || !winners.every(({ sure, value }) => sure && isPlain(value))) return undefined;
  return winners.flatMap(({ value }, index) => {
    const href = referenceIn(value);
    return isFetched(href) ? { href, media: queries[index] || undefined } : [];
  });
}

export function referenceIn(value: string): string | undefined {
  return /url\(\s*(["']?)(.*?)\1\s*\)/i.exec(value)?.[2];
}
