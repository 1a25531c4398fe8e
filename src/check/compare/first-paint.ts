/**
 * A page stopped as it is at its first paint: all of its markup and blocking CSS are in, and the
 * deferred sheets have not come. No script has run from the gate on, the moved ones included. The
 * origin's page is stopped before the same scripts of its body.
 */
import { attribute, type Element, marker, type Page, type Span } from '../../html/page.js';
import { scanPage } from '../../html/scan.js';
import { type Edit, splice } from '../../html/splice.js';
import type { Fetched } from '../site/site.js';

/** The text of the comment that ends a stopped page. */
export const endMark = 'hoistway: end of page';

const isOwn = (element: Element): boolean => attribute(element, marker) !== undefined;
const isGate = (element: Element): boolean =>
  /^(gate|move|observed)$/.test(attribute(element, marker) ?? '') && element.parent !== 'head';

const isDeferredLink = (element: Element): boolean =>
  element.name === 'link' && attribute(element, marker) === 'defer';
const markAtEnd = new RegExp(`<template ${marker}="move"[^>]*></template>$`);

function bodyScripts({ elements }: Page): Element[] {
  return elements.filter(
    ({ name, parent, context }) => name === 'script' && parent !== 'head' && context === 'document',
  );
}

/** Undefined for a page that cannot be scanned, which Hoistway does not change either. */
export function stopAtFirstPaint(
  origin: Fetched,
  rewritten: Fetched,
): [Buffer, Buffer] | undefined {
  const [before, after] = [origin, rewritten].map(({ body, headers }) =>
    scanPage(body, headers['content-type']),
  );
  if (typeof before !== 'object' || typeof after !== 'object') return undefined;
  const scripts = bodyScripts(after);
  const moved = scripts.flatMap((script) => withItsMark(after, script) ?? []);
  const removed = [...after.elements.filter(isGate), ...moved];
  const stop = Math.min(after.contentEnd, ...removed.map(({ start }) => start));
  const run = scripts.filter((script) => script.start < stop && !isOwn(script)).length;
  const late = scripts.filter(({ start }) => start >= stop && !isWithin(removed, start));
  const deferred = after.elements.filter(isDeferredLink);
  return [
    stopped(before, bodyScripts(before).slice(run).map(emptied)),
    stopped(after, [
      ...late.map(emptied),
      ...removed.map(({ start, end }) => ({ start, end, pieces: [] })),
      ...deferred.map(({ start, end }) => ({ start, end, pieces: ['<link>'] })),
    ]),
  ];
}

const isWithin = (ranges: Span[], offset: number): boolean =>
  ranges.some(({ start, end }) => start <= offset && offset < end);

/** A moved script follows a mark. Undefined for any other. */
function withItsMark({ bytes }: Page, { start, end }: Element): Span | undefined {
  const mark = markAtEnd.exec(bytes.toString('latin1', Math.max(0, start - 100), start));
  return mark ? { start: start - mark[0].length, end } : undefined;
}

/** Hoistway's own scripts remove themselves. The others keep their place among their siblings. */
function emptied(script: Element): Edit {
  const { start, end } = script;
  return { start, end, pieces: isOwn(script) ? [] : ['<script></script>'] };
}

function stopped({ bytes }: Page, edits: Edit[]): Buffer {
  return Buffer.concat([splice(bytes, edits).bytes, Buffer.from(`<!--${endMark}-->`)]);
}
