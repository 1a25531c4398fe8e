/** What goes ahead of all CSS that was added: the metadata, and hints for what the page needs soon. */
import { attribute, type Element } from '../../html/page.js';
import type { Edit } from '../../html/splice.js';
import type { Slot } from '../../plan/gathered.js';
import { isInHead } from '../../plan/places.js';
import { fateOf, isOpen, lateFonts, type Plan } from '../../plan/plan.js';
import { filesOf } from '../../plan/sheets/font-services.js';
import type { Decision } from '../decide/schedule.js';
import { gateId } from './gate.js';
import { hintElement, watcher } from './markup.js';

/** https://html.spec.whatwg.org/multipage/links.html#link-type-expect */
const expectation = hintElement({ rel: 'expect', href: `#${gateId}`, blocking: 'render' });

/** With other values of these, a preload would be a second request. */
const fetchMode = ['crossorigin', 'integrity', 'referrerpolicy'];

export function openingEdits(plan: Decision): Edit[] {
  const { page, base, policyOffsets, image } = plan;
  const hints = [
    ...(image?.preloads.map(hintElement) ?? []),
    ...preconnects(plan),
    ...preloads(plan),
    ...(plan.awaitsGate ? [expectation] : []),
    ...(plan.watcher === 'head' ? [watcher] : []),
  ];
  const isChanged = (slot: Slot): boolean => !isOpen(plan, slot) || slot.place !== 'served';
  const first = plan.slots.find((slot) => isInHead(slot) && (hints.length > 0 || isChanged(slot)));
  if (!first && hints.length === 0) return [];
  const at = first?.at ?? page.headClose;
  // The viewport decides which of an image's files is preloaded.
  const isWanted = (element: Element): boolean =>
    isMetadata(element) || (image !== undefined && isViewport(element));
  const late = page.elements.filter(
    (element) => element.start >= at && element.parent === 'head' && isWanted(element),
  );
  late.sort((a, b) => Number(isCharset(b)) - Number(isCharset(a)));
  const barrier = page.elements.findLast(
    ({ start, parent }) =>
      parent === 'head' && (start === base?.start || policyOffsets.includes(start)),
  );
  const hintsAt = Math.max(at, barrier?.end ?? 0);
  return [
    { start: at, end: at, pieces: late },
    { start: hintsAt, end: hintsAt, pieces: hints },
    ...late.map(({ start, end }) => ({ start, end, pieces: [] })),
  ];
}

/** To the hosts of the late fonts' files, unless the page has them. */
function preconnects(plan: Plan): string[] {
  const hosts = new Set(plan.slots.flatMap((slot) => lateFonts(plan, slot).map(filesOf)));
  for (const element of hosts.size > 0 ? plan.page.elements : []) {
    if (element.context !== 'document' || attribute(element, 'crossorigin') === undefined) continue;
    if (!/\bpreconnect\b/i.test(attribute(element, 'rel') ?? '')) continue;
    hosts.delete(URL.parse(attribute(element, 'href') ?? '', plan.url.href)?.origin ?? '');
  }
  return [...hosts].map((href) => hintElement({ rel: 'preconnect', href, crossorigin: '' }));
}

/** The downloads of moved scripts and font sheets start as early as they did. */
function preloads(plan: Plan): string[] {
  const modeOf = (element: Element): Record<string, string | undefined> =>
    Object.fromEntries(fetchMode.map((name) => [name, attribute(element, name)]));
  // A browser holds back what has a low priority until the body begins, which lets the image go first.
  const fetchpriority = plan.image?.goesFirst ? 'low' : undefined;
  const scripts = plan.scripts
    .filter((script) => fateOf(plan, script).kind === 'moved' && script.timing === 'blocking')
    .map(({ element }) => ({
      as: 'script',
      href: attribute(element, 'src'),
      fetchpriority,
      ...modeOf(element),
    }));
  const fonts = plan.slots.flatMap((slot) =>
    lateFonts(plan, slot).map(({ href }) => ({
      as: 'style',
      href,
      ...(!slot.sheet && modeOf(slot.element)),
    })),
  );
  return [
    ...new Set([...fonts, ...scripts].map((hint) => hintElement({ rel: 'preload', ...hint }))),
  ];
}

function isViewport(element: Element): boolean {
  return element.context === 'document' && attribute(element, 'name')?.toLowerCase() === 'viewport';
}

function isCharset(element: Element): boolean {
  const legacy = attribute(element, 'http-equiv')?.toLowerCase() === 'content-type';
  return element.name === 'meta' && (legacy || attribute(element, 'charset') !== undefined);
}

/**
 * Browsers look for the charset in the first 1,024 bytes, and link previews and WordPress's oEmbed
 * discovery read only the start of a page.
 */
function isMetadata(element: Element): boolean {
  if (element.context !== 'document') return false;
  if (element.name === 'link') {
    return /\+oembed$/i.test(attribute(element, 'type') ?? '');
  }
  const name = attribute(element, 'property') ?? attribute(element, 'name') ?? '';
  return isCharset(element) || (element.name === 'meta' && /^(og|twitter|article):/i.test(name));
}
