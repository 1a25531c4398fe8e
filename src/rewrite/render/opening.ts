/** What goes ahead of all CSS that was added: the metadata, and hints for what the page needs soon. */
import { embed } from '../browser/embed.js';
import { reachFragment } from '../browser/reach-fragment.js';
import { attribute, type Element } from '../../html/page.js';
import type { Edit } from '../../html/splice.js';
import type { Slot } from '../plan/gathered.js';
import { isInHead } from '../plan/places.js';
import { isOpen } from '../plan/plan.js';
import type { Decision } from '../decide/schedule.js';
import { gateId } from './gate.js';
import { hintElement, watcher } from './markup.js';

/** https://html.spec.whatwg.org/multipage/links.html#link-type-expect */
const expectation = hintElement({ rel: 'expect', href: `#${gateId}`, blocking: 'render' });

export const fragmentReacher = embed('fragment', reachFragment);

export function openingEdits(plan: Decision): Edit[] {
  const { page, base, policyOffsets, preloads } = plan;
  const hints = [
    ...(preloads?.map(hintElement) ?? []),
    ...(plan.opening ?? []),
    ...(plan.gate === undefined ? [] : [fragmentReacher]),
    ...(plan.awaitsGate ? [expectation] : []),
    ...(plan.watcher === 'head' ? [watcher] : []),
  ];
  const isChanged = (slot: Slot): boolean => !isOpen(plan, slot) || slot.place !== 'served';
  const first = plan.slots.find((slot) => isInHead(slot) && (hints.length > 0 || isChanged(slot)));
  if (!first && hints.length === 0) return [];
  const at = first?.at ?? page.headClose;
  // The viewport decides which of an image's files is preloaded.
  const isWanted = (element: Element): boolean =>
    isMetadata(element) || (preloads !== undefined && isViewport(element));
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
