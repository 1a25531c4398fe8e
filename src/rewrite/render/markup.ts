/** The elements that Hoistway writes. Attributes are copied as the origin's own bytes. */
import { escapeHtml } from '../../html/escape.js';
import { type Box, type Element, marker } from '../../html/page.js';
import type { Piece } from '../../html/splice.js';
import { embed } from '../browser/embed.js';
import { watchLinks } from '../browser/watch-links.js';
import type { Attributes } from '../plan/fates.js';
import type { Slot } from '../plan/gathered.js';
import type { Plan } from '../plan/plan.js';

export const watcher = embed('watch', watchLinks);

export const neverMatches = 'not all';

const fetchAttributes = new Set([
  'rel',
  'href',
  'type',
  'as',
  'crossorigin',
  'integrity',
  'referrerpolicy',
  'fetchpriority',
  'hreflang',
]);

/** A slot, with only the attributes that are to be written. */
export interface Written {
  element: Element;
  /** A copy has no id. */
  isCopy: boolean;
  /** It is a link that scripts must still find by its id and URL, wherever its CSS goes. */
  isFindable: boolean;
}

export function written({ hasScripts }: Plan, { element, place, url }: Slot): Written {
  const slot = { element, isCopy: place === 'copy', isFindable: hasScripts && url !== undefined };
  return slot.isCopy ? unnamed(slot) : slot;
}

export function withOnly(slot: Written, isKept: (name: string) => boolean): Written {
  const attributes = slot.element.attributes.filter(({ name }) => isKept(name));
  return { ...slot, element: { ...slot.element, attributes } };
}

/** For a second element in one slot, which must not repeat the id. */
export const unnamed = (slot: Written): Written => withOnly(slot, (name) => name !== 'id');

/** `watchLinks` takes a copy of a link away once the original has taken over. */
export function copyMark({ isCopy, isFindable }: Written): Record<string, string> {
  return isCopy && isFindable ? { [`${marker}-copy`]: '' } : {};
}

function startTag(name: string, role: string, slot: Written, extra = ''): Piece[] {
  const start = [`<${name} ${marker}="${role}"`, ...Object.keys(copyMark(slot))].join(' ');
  return [start, ...slot.element.attributes.flatMap((span) => [' ', span]), `${extra}>`];
}

/** A style element for the slot, with its media and nonce, and its id unless a link keeps that. */
export function styleElement(slot: Written, css: Piece, role: string, extra = ''): Piece[] {
  const own = withOnly(slot, (name) =>
    slot.isFindable ? name === 'media' || name === 'nonce' : !fetchAttributes.has(name),
  );
  return [...startTag('style', role, own, extra), css, '</style>'];
}

/** The slot's element as it was served, or a copy of it. */
export function elementOf(slot: Written): Piece[] {
  const { element } = slot;
  if (!slot.isCopy) return [element];
  const start = startTag(element.name, 'copy', slot);
  return element.name === 'link' ? start : [...start, element.content, '</style>'];
}

/** The element stays for scripts to find by its id and URL, under a type that no browser fetches. */
export function inlinedScript({ attributes }: Element, text: string): Piece[] {
  const having = (names: RegExp): Piece[] =>
    attributes.flatMap((span) => (names.test(span.name) ? [' ', span] : []));
  const idle = [`<script type="hoistway" ${marker}="idle"`, ...having(/^(?!type$)/), '></script>'];
  const start = [`<script ${marker}="inline"`, ...having(/^(nonce$|data-)/), '>'];
  return [...idle, ...start, Buffer.from(text), '</script>'];
}

/** The element, with a low priority. */
export function lowered({ name, start, end }: Box | Element): Piece[] {
  const afterName = start + 1 + name.length;
  return [{ start, end: afterName }, ' fetchpriority="low"', { start: afterName, end }];
}

/** The attribute as markup, with the space before it. */
export function printedAttribute(name: string, value: Attributes[string]): string {
  if (value === undefined) return '';
  return value === true ? ` ${name}` : ` ${name}="${escapeHtml(value)}"`;
}

export function printed(attributes: Attributes): string {
  const names = Object.keys(attributes);
  return names.map((name) => printedAttribute(name, attributes[name])).join('');
}

export const hintElement = (hint: Attributes): string => `<link ${marker}="hint"${printed(hint)}>`;
