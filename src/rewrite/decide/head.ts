/** Where Hoistway's own markup goes in the head, and which metadata has to move ahead of it. */
import { attribute, type Element, type Page } from '../../html/page.js';
import type { Slot } from '../plan/gathered.js';
import { isInHead } from '../plan/places.js';
import { isOpen, type Plan } from '../plan/plan.js';

/** What goes ahead of all CSS that was added. */
export interface Opening {
  /** These elements move up to `metadataAt`. */
  metadata: Element[];
  metadataAt: number;
  /** Where hints and scripts go. They have to follow a base element or a policy. */
  hintsAt: number;
}

export function openingOf(plan: Plan, hasHints: boolean): Opening | undefined {
  const { page, base, policyOffsets, preloads } = plan;
  const isChanged = (slot: Slot): boolean => !isOpen(plan, slot) || slot.place !== 'served';
  const first = plan.slots.find((slot) => isInHead(slot) && (hasHints || isChanged(slot)));
  if (!first && !hasHints) return undefined;
  const at = first?.at ?? page.headClose;
  // The viewport decides which of an image's files is preloaded.
  const isWanted = (element: Element): boolean =>
    isMetadata(element) || (preloads !== undefined && isViewport(element));
  const metadata = page.elements.filter(
    (element) => element.start >= at && element.parent === 'head' && isWanted(element),
  );
  metadata.sort((a, b) => Number(isCharset(b)) - Number(isCharset(a)));
  const barrier = page.elements.findLast(
    ({ start, parent }) =>
      parent === 'head' && (start === base?.start || policyOffsets.includes(start)),
  );
  return { metadata, metadataAt: at, hintsAt: Math.max(at, barrier?.end ?? 0) };
}

/** Ahead of all that could fail, but behind the charset, which has to stay near the start. */
export function topOf({ elements, headClose }: Page): number {
  const head = elements.filter(
    ({ parent, context }) => parent === 'head' && context === 'document',
  );
  const first = head.find(({ name }) => name !== 'meta' && name !== 'base');
  return Math.max(first?.start ?? headClose, head.find(isCharset)?.end ?? 0);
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
