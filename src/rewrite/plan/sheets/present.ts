/** Which of the names that a sheet asks for may be on the page when it is first painted. */
import type { Sheet } from '../../../css/sheet.js';
import { interned, remembered } from '../../../html/remember.js';
import type { Facts } from '../../../js/facts.js';
import { memoized } from '../../../memoized.js';
import type { Plan } from '../plan.js';
import { factsBefore, factsOf } from '../scripts/mentions.js';
import { keptNames } from './block-names.js';

/** All that a sheet's subset depends on. */
export interface Present {
  /** Only for the sheet's own names. */
  has: (name: string) => boolean;
  /** Equal for two pages that have the same of the sheet's names. */
  key: string;
}

/** Each prefix is compared with every name of a sheet. */
const maxPrefixes = 50;
/** Past this many, the numbering starts anew. */
const maxNames = 100_000;
/** The parser, the visitor or a script's `style` and `classList` set these without naming them. */
const alwaysPresent = ['[style', '[class', '[open'];

/** Finds the names of a sheet that the script mentions, in a time that the sheet's size bounds. */
function finderFor({ words, ever }: Facts): (names: Set<string>) => string[] {
  // A word in a script may be a tag, a class, an id, an attribute or an input's type.
  const named = new Set<string>();
  for (const word of words)
    for (const kind of ['', '.', '#', '[', '[type=']) named.add(kind + word);
  if (ever.uses.has('.focus')) named.add(':focus');
  // As in `'theme-' + name`.
  const starts = [...words].filter((word) => /\w[-_]+$/.test(word)).slice(0, maxPrefixes);
  if (ever.uses.has('.dataset') || ever.uses.has('.data')) starts.push('data-');
  // A property such as `hidden` or `ariaExpanded` sets its attribute.
  const properties = new Set([...ever.uses].map((name) => name.slice(1).toLowerCase()));
  const isMentioned = (name: string): boolean =>
    named.has(name) ||
    (name[0] === '[' && properties.has(name.slice(1).replaceAll('-', ''))) ||
    starts.some((start) => name.startsWith(start, 1));
  return (names) => [...names].filter(isMentioned);
}

/**
 * Gives each name that any sheet asks for a number, so that a page's names are looked up once. Many
 * pages have a set of sheets of their own, so nothing here depends on the set.
 */
class Numbering {
  readonly numbers = new Map<string, number>();
  readonly ofSheet = memoized(
    (names: Set<string>) => ({
      all: Int32Array.from(names, (name) => this.add(name)),
      names,
      mentionedBy: new WeakMap<Facts, number[]>(),
    }),
    new WeakMap(),
  );

  private add(name: string): number {
    if (!this.numbers.has(name)) this.numbers.set(interned(name), this.numbers.size);
    return this.numbers.get(name)!;
  }
}

const asSelector = remembered((attribute) => interned(`[${attribute}`));

let numbering = new Numbering();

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
  if (numbering.numbers.size > maxNames) numbering = new Numbering();
  const { numbers, ofSheet } = numbering;
  const asked = sheets.map(({ names }) => ofSheet(names));
  const marks = Buffer.allocUnsafe(numbers.size).fill(0);
  function add(name: string): void {
    const number = numbers.get(name);
    if (number !== undefined) marks[number] = 1;
  }

  const kept = keptNames(settings.keep);
  for (const names of [page.names, page.types, alwaysPresent, kept]) names.forEach(add);
  for (const name of page.attributeNames) add(asSelector(name));
  // The script that swaps these may be one that cannot be read.
  if (page.names.has('.no-js')) add('.js');
  if (page.attributeNames.has('autofocus')) add(':focus');
  for (const block of kept) {
    for (const { names } of sheets)
      for (const name of names) if (name.startsWith(`${block}__`)) add(name);
  }
  for (const facts of scripts) {
    let find: ReturnType<typeof finderFor> | undefined;
    for (const { names, mentionedBy } of asked) {
      let found = mentionedBy.get(facts);
      if (!found) {
        found = (find ??= finderFor(facts))(names).map((name) => numbers.get(name)!);
        mentionedBy.set(facts, found);
      }
      for (const number of found) marks[number] = 1;
    }
  }

  const has = (name: string): boolean => marks[numbers.get(name) ?? -1] === 1;
  return asked.map(({ all }) => ({ has, key: bitsOf(all, marks) }));
}

function bitsOf(numbers: Int32Array, marks: Buffer): string {
  const bits = Buffer.allocUnsafe((numbers.length >> 3) + 1).fill(0);
  for (let at = 0; at < numbers.length; at++) bits[at >> 3]! |= marks[numbers[at]!]! << (at & 7);
  return bits.toString('latin1');
}
