/** Link header values for what the first screen and the gate need, in order of worth. */
import { fontServices } from '../../assets/font-services.js';
import { referenceTo } from '../../css/syntax/urls.js';
import { attribute, type Element } from '../../html/page.js';
import type { Slot } from '../plan/gathered.js';
import type { Named } from '../plan/listed.js';
import { isInHead, isPrintOnly } from '../plan/places.js';
import { fateOf, isDeferred, isOpen, lateFonts, linkedReference, type Plan } from '../plan/plan.js';
import { blocksInHead } from '../plan/scripts/scripts.js';
import { filesOf, isFontService, isHosted } from '../plan/sheets/font-services.js';

/** With these a preload would be a different request, and wasted. */
const fetchedApart = ['crossorigin', 'integrity', 'nonce', 'referrerpolicy'];

/** A header's preload is decoded as UTF-8, where the element's file takes the page's encoding. */
const isPlain = ({ page }: Plan, element: Element): boolean =>
  page.encoding === 'utf-8' && fetchedApart.every((name) => attribute(element, name) === undefined);
const preload = (reference: string, kind: string, priority?: string): string =>
  `<${reference}>; rel=preload; as=${kind}${priority ? `; fetchpriority=${priority}` : ''}`;

export interface Hints {
  /** For a 103, sent while the connection would be idle. Safari takes no preload from a 103. */
  early: string[];
  /**
   * For the page's own header. It preloads no sheet or script: WebKit would keep that copy, or its
   * failure, through every reload. https://bugs.webkit.org/show_bug.cgi?id=193533
   */
  final: string[];
  /** Connections to font services, for a 103 alone. See `connectFonts`. */
  fonts: string[];
  /** Hosts that the page no longer contacts, so that the origin's own hints for them are dropped. */
  unusedHosts: string[];
}

export const noHints: Hints = { early: [], final: [], fonts: [], unusedHosts: [] };

export function linkHeadersOf(plan: Plan): Hints {
  const hostsFonts = plan.slots.some((slot) => isHosted(slot.sheet) || slot.followed?.hostsFonts);
  const unusedHosts = hostsFonts ? [...fontServices].flat() : [];
  // A header is acted on before any meta element has set its policy.
  if (!plan.settings.hints.enabled || plan.policyOffsets.length > 0)
    return { ...noHints, unusedHosts };
  const sheets = plan.slots.filter(
    (slot) =>
      isInHead(slot) && !isPrintOnly(slot) && !/^(inert|switchable|policy)$/.test(slot.fixed ?? ''),
  );
  const early = listed([
    ...sheets.flatMap((slot) => (isDeferred(plan, slot) ? [] : forSheet(plan, slot))),
    ...forImage(plan),
    ...forScripts(plan),
    ...sheets.flatMap((slot) => (isDeferred(plan, slot) ? forSheet(plan, slot) : [])),
  ]);
  const services = sheets
    .filter((slot) => !isHosted(slot.sheet))
    .flatMap((slot) => [slot.url ?? [], lateFonts(plan, slot)].flat());
  return {
    early,
    unusedHosts,
    final: early.filter((hint) => !/>; rel=preload; as=(style|script)/.test(hint)),
    fonts: listed(services.filter(isFontService).flatMap(forFont)),
  };
}

/** A URL from the page must not be able to end its brackets or the header. */
function listed(hints: string[]): string[] {
  return [...new Set(hints)].filter((hint) => /^<[!#-;=?-~]+>/.test(hint));
}

function preconnect(plan: Plan, url: URL, { element, isExternal }: Named): string[] {
  const isCors = isExternal && attribute(element, 'crossorigin') !== undefined;
  const isElsewhere = url.protocol.startsWith('http') && url.host !== plan.url.host;
  return isElsewhere ? [`<${url.origin}>; rel=preconnect${isCors ? '; crossorigin' : ''}`] : [];
}

function forSheet(plan: Plan, slot: Slot): string[] {
  const reference = linkedReference(plan, slot);
  if (!reference || !slot.url || isFontService(slot.url)) return [];
  const isLate = isDeferred(plan, slot);
  // A sheet that was read is known to be fit for storing, without which it would be fetched twice.
  const isRead = (slot.sheet ?? slot.provisional) !== undefined;
  const isSure =
    isRead && isPlain(plan, slot.element) && (isLate || /^(screen)?$/.test(slot.media));
  return [
    ...(fateOf(plan, slot).kind === 'bundled' ? [] : preconnect(plan, slot.url, slot)),
    ...(isSure ? [preload(reference, 'style', isLate ? 'low' : undefined)] : []),
  ];
}

/**
 * Only an image that every screen gets. A 103 is read before the viewport is known, and a browser
 * then either skips a hint with `imagesrcset` or `media`, or fetches the wrong file.
 */
function forImage({ preloads, url: page }: Plan): string[] {
  const [{ href, imagesrcset, media, type, crossorigin, referrerpolicy } = {}] = preloads ?? [];
  if (!href || (imagesrcset ?? media ?? type ?? crossorigin ?? referrerpolicy) !== undefined)
    return [];
  const url = URL.parse(href, page.href);
  return url ? [preload(referenceTo(url, page), 'image', 'high')] : [];
}

function forScripts(plan: Plan): string[] {
  return plan.scripts.flatMap((script) => {
    const { element, url, facts } = script;
    if (!blocksInHead(script) || !url || fateOf(plan, script).kind === 'inlined') return [];
    const priority = isOpen(plan, script) ? undefined : 'low';
    const own = preload(referenceTo(url, plan.url), 'script', priority);
    // A script that was read is known to be public and the same for all.
    return [...preconnect(plan, url, script), ...(facts && isPlain(plan, element) ? [own] : [])];
  });
}

function forFont(url: URL): string[] {
  return [`<${url.origin}>; rel=preconnect`, `<${filesOf(url)}>; rel=preconnect; crossorigin`];
}
