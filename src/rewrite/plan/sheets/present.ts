/** Which of the names that a sheet asks for may be on the page when it is first painted. */
import { LRUCache } from 'lru-cache';
import type { Sheet } from '../../../css/sheet.js';
import type { Facts } from '../../../js/facts.js';
import type { Plan } from '../plan.js';
import { factsBefore, factsOf } from '../scripts/mentions.js';
import { keptNames } from './block-names.js';

/** All that a sheet's subset depends on. */
export interface Present {
  has: (name: string) => boolean;
  /** Equal for two pages that have the same of the sheet's names. */
  key: string;
}

/** Each prefix is compared with every name of a sheet. */
const maxPrefixes = 50;
/** The parser, the visitor or a script's `style` and `classList` set these without naming them. */
const alwaysPresent = ['[style', '[class', '[open'];

const mentioned = new WeakMap<Facts, WeakMap<NameIndex, number[]>>();

/** A word in a script may be a tag, a class, an id, an attribute or an input's type. */
function mentionedBy(facts: Facts, index: NameIndex): number[] {
  const byIndex = mentioned.get(facts) ?? new WeakMap<NameIndex, number[]>();
  const known = byIndex.get(index);
  if (known) return known;
  const { bitsOf: names } = index;
  const { words, ever } = facts;
  const found = [...words].flatMap((word) =>
    ['', '.', '#', '[', '[type='].map((kind) => kind + word).filter((name) => names.has(name)),
  );
  // As in `'theme-' + name`.
  const starts = [...words].filter((word) => /\w[-_]+$/.test(word)).slice(0, maxPrefixes);
  if (ever.uses.has('.dataset') || ever.uses.has('.data')) starts.push('data-');
  // A property such as `hidden` or `ariaExpanded` sets its attribute.
  const properties = new Set([...ever.uses].map((name) => name.slice(1).toLowerCase()));
  for (const name of names.keys()) {
    const isReflected = name[0] === '[' && properties.has(name.slice(1).replaceAll('-', ''));
    if (isReflected || starts.some((start) => name.startsWith(start, 1))) found.push(name);
  }
  if (ever.uses.has('.focus')) found.push(':focus');
  const bits = [...new Set(found)].flatMap((name) => names.get(name) ?? []);
  mentioned.set(facts, byIndex.set(index, bits));
  return bits;
}

/** For each name, its bit in every sheet that asks for it, so that a page's names are looked up once. */
interface NameIndex {
  bitsOf: Map<string, number[]>;
  /** Where each sheet's bytes begin, and where the last ends. */
  starts: number[];
}

const indexes = new LRUCache<string, NameIndex>({
  maxSize: 100_000,
  sizeCalculation: ({ bitsOf }) => bitsOf.size + 50,
});

function indexFor(sheets: Sheet[]): NameIndex {
  const key = sheets.map(({ hash }) => hash).join();
  const known = indexes.get(key);
  if (known) return known;
  const index: NameIndex = { bitsOf: new Map(), starts: [0] };
  for (const { names } of sheets) {
    let bit = index.starts.at(-1)! * 8;
    for (const name of names) index.bitsOf.set(name, (index.bitsOf.get(name) ?? []).concat(bit++));
    index.starts.push((bit >> 3) + 1);
  }
  indexes.set(key, index);
  return index;
}

/** A class that is restored from storage is named by the script that stored it, which runs later. */
export function scriptsNaming(plan: Plan, gate: number | undefined): Facts[] {
  const early = factsBefore(plan, gate ?? Infinity);
  const restoresClass = ({ now: { uses } }: Facts): boolean =>
    ['localStorage', 'sessionStorage', '.cookie'].some((name) => uses.has(name)) &&
    ['.classList', '.className'].some((name) => uses.has(name));
  return early.some(restoresClass) ? factsOf(plan) : early;
}

/** Gives a `Present` for each sheet. `scripts` are those that may run before the sheets are in. */
export function presence({ page, settings }: Plan, sheets: Sheet[], scripts: Facts[]): Present[] {
  const index = indexFor(sheets);
  const { bitsOf, starts } = index;
  const bits = Buffer.allocUnsafe(starts.at(-1)!).fill(0);
  const set = (bit: number): void => void (bits[bit >> 3]! |= 1 << (bit & 7));
  const add = (name: string): void => bitsOf.get(name)?.forEach(set);

  const kept = keptNames(settings.keep);
  for (const names of [page.names, page.types, alwaysPresent, kept]) names.forEach(add);
  for (const name of page.attributeNames) add(`[${name}`);
  // The script that swaps these may be one that cannot be read.
  if (page.names.has('.no-js')) add('.js');
  if (page.attributeNames.has('autofocus')) add(':focus');
  for (const block of kept)
    for (const name of bitsOf.keys()) if (name.startsWith(`${block}__`)) add(name);
  for (const facts of scripts) mentionedBy(facts, index).forEach(set);

  // A name has all of its bits or none.
  const all = bits.toString('latin1');
  const has = (name: string): boolean => {
    const [bit] = bitsOf.get(name) ?? [];
    return bit !== undefined && (all.charCodeAt(bit >> 3) & (1 << (bit & 7))) !== 0;
  };
  return sheets.map((_, at) => ({ has, key: bits.toString('latin1', starts[at], starts[at + 1]) }));
}
