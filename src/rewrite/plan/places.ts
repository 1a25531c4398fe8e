/** Where in the page something stands, and what that means for it. */
import type { Box } from '../../html/page.js';
import type { Gathered, Scanned, Slot } from './gathered.js';

/** With less of the content before it, the first paint waits for whatever stops the parser. */
const minShareBefore = 0.1;

export function isInHead(slot: Slot): boolean {
  return slot.place !== 'served' || slot.element.parent === 'head';
}

/** Outside the head element itself, a noscript is content. */
export function isInHeadElement({ page }: Scanned, slot: Slot): boolean {
  return isInHead(slot) && slot.at <= page.headClose;
}

/** One element may take its place there, but more would change the positions of its siblings. */
export function isAmongContent({ page }: Scanned, slot: Slot): boolean {
  return !isInHead(slot) && slot.at < page.contentEnd;
}

/** A script may remove or replace what surrounds it, and selectors count its siblings. */
export function isInContent(scanned: Scanned, slot: Slot): boolean {
  return isAmongContent(scanned, slot) && slot.element.parent === 'content';
}

export function isPrintOnly(slot: Slot): boolean {
  return slot.media.split(',').every((query) => /^\s*((only\s+)?print\b|not all\s*$)/.test(query));
}

export function crossesPolicy({ policyOffsets }: Scanned, from: number, to: number): boolean {
  return policyOffsets.some((offset) => offset < from !== offset < to);
}

/** Whether so little of the content comes before the offset that a wait there holds up the paint. */
export function holdsFirstPaint({ page }: Scanned, offset: number): boolean {
  const contentBefore = (end: number): number =>
    page.elements.reduce(
      (bytes, { start, end: past }) =>
        start >= page.bodyStart && past <= end ? bytes - (past - start) : bytes,
      end - page.bodyStart,
    );
  return (
    offset < page.contentEnd &&
    contentBefore(offset) < minShareBefore * contentBefore(page.contentEnd)
  );
}

/** Whether the body's last child can stop being the last without a selector noticing. */
export function canAppendToBody({ page, slots }: Gathered): boolean {
  return (
    page.elements.some(({ name, start }) => name === 'script' && start >= page.contentEnd) ||
    !slots.some(({ sheet }) => sheet?.traits.has('tests-last-in-body'))
  );
}

/** The nearest first. */
export function ancestorsOf({ parent }: Box): Box[] {
  const all = [];
  for (let box = parent; box; box = box.parent) all.push(box);
  return all;
}
