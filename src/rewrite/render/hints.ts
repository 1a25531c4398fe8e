/** Link header values for what the first screen and the gate need, in order of worth. */
import { referenceTo } from '../../css/syntax/urls.js';
import { attribute, type Element } from '../../html/page.js';
import { isDeferred } from '../../plan/fates.js';
import type { Slot } from '../../plan/gathered.js';
import { isInHead, isPrintOnly } from '../../plan/places.js';
import { fateOf, isOpen, lateFonts, type Plan } from '../../plan/plan.js';
import { filesOf } from '../../plan/sheets/font-services.js';
import { linkedReference } from './links.js';

/** With these a preload would be a different request, and wasted. */
const fetchedApart = ['crossorigin', 'integrity', 'nonce', 'referrerpolicy'];

/** A header's preload is decoded as UTF-8, where the element's file takes the page's encoding. */
const isPlain = ({ page }: Plan, element: Element): boolean =>
  page.encoding === 'utf-8' && fetchedApart.every((name) => attribute(element, name) === undefined);
const preload = (reference: string, kind: string, priority?: string): string =>
  `<${reference}>; rel=preload; as=${kind}${priority ? `; fetchpriority=${priority}` : ''}`;

export interface Hints {
  /** For a 103, which has the link to itself while the origin works. */
  early: string[];
  /** For the page's own header, whose preloads go ahead of all that the markup names. */
  final: string[];
}

export const noHints: Hints = { early: [], final: [] };

export function hintsFor(plan: Plan): Hints {
  const sheets = plan.slots.filter(
    (slot) =>
      isInHead(slot) && !isPrintOnly(slot) && !/^(inert|switchable|policy)$/.test(slot.fixed ?? ''),
  );
  const blocking = sheets.flatMap((slot) =>
    isDeferred(fateOf(plan, slot)) ? [] : forSheet(plan, slot),
  );
  const image = forImage(plan);
  const behind = [
    ...forScripts(plan),
    ...sheets.flatMap((slot) => (isDeferred(fateOf(plan, slot)) ? forSheet(plan, slot) : [])),
  ];
  const fonts = plan.slots.flatMap((slot) => lateFonts(plan, slot).flatMap(forFont));
  const early = listed([...blocking, ...image, ...behind, ...fonts]);
  // They would overtake an image that only the markup can name, and cost it a round trip.
  const wouldOvertake = plan.image?.goesFirst && image.length === 0;
  const connections = behind.filter((hint) => hint.endsWith('preconnect'));
  return { early, final: wouldOvertake ? listed([...blocking, ...connections, ...fonts]) : early };
}

/** A URL from the page must not be able to end its brackets or the header. */
function listed(hints: string[]): string[] {
  return [...new Set(hints)].filter((hint) => /^<[!#-;=?-~]+>/.test(hint));
}

function preconnect(plan: Plan, url: URL): string[] {
  const isElsewhere = url.protocol.startsWith('http') && url.host !== plan.url.host;
  return isElsewhere ? [`<${url.origin}>; rel=preconnect`] : [];
}

function forSheet(plan: Plan, slot: Slot): string[] {
  const reference = linkedReference(plan, slot);
  if (!reference || !slot.url) return [];
  const isSure =
    slot.tied !== 'foreign' &&
    isPlain(plan, slot.element) &&
    (isDeferred(fateOf(plan, slot)) || /^(screen)?$/.test(slot.media));
  return [
    ...(fateOf(plan, slot).kind === 'bundled' ? [] : preconnect(plan, slot.url)),
    ...(isSure
      ? [preload(reference, 'style', isDeferred(fateOf(plan, slot)) ? 'low' : undefined)]
      : []),
  ];
}

/**
 * Only an image that every screen gets. A 103 is read before the viewport is known, and a browser
 * then either skips a hint with `imagesrcset` or `media`, or fetches the wrong file.
 */
function forImage({ image, url: page }: Plan): string[] {
  const [{ href, imagesrcset, media, type, crossorigin, referrerpolicy } = {}] =
    image?.preloads ?? [];
  if (!href || (imagesrcset ?? media ?? type ?? crossorigin ?? referrerpolicy) !== undefined)
    return [];
  const url = URL.parse(href, page.href);
  return url ? [preload(referenceTo(url, page), 'image', 'high')] : [];
}

function forScripts(plan: Plan): string[] {
  return plan.scripts.flatMap((script) => {
    const { element, timing, url, facts } = script;
    if (timing !== 'blocking' || element.parent !== 'head' || !url) return [];
    if (fateOf(plan, script).kind === 'inlined') return [];
    // One that was read is known to be public and the same for all.
    const own = preload(
      referenceTo(url, plan.url),
      'script',
      isOpen(plan, script) ? undefined : 'low',
    );
    return [...preconnect(plan, url), ...(facts && isPlain(plan, element) ? [own] : [])];
  });
}

function forFont(url: URL): string[] {
  return [`<${url.origin}>; rel=preconnect`, `<${filesOf(url)}>; rel=preconnect; crossorigin`];
}
