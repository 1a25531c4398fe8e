/**
 * The sheets that the page's scripts may change, walk or copy. These end as the origin's own
 * elements, so the one thing that may be done to such a link is to defer it.
 */
import { remembered } from '../../../html/remember.js';
import { Effect, type Facts, usesAny } from '../../../js/facts.js';
import { wordsOf } from '../../../js/strings.js';
import { memoized } from '../../../memoized.js';
import type { Slot } from '../gathered.js';
import type { Plan, Why } from '../plan.js';
import { scriptsBefore } from '../scripts/mentions.js';
import { type Cause, runsWhenParsed, type Script } from '../scripts/scripts.js';

type Reader = Pick<Script, 'facts'>;

const wordsIn = remembered((id) => [...wordsOf(id)]);
const handlesIn = memoized(
  ({ words }: Facts) => [...words].filter((word) => word.endsWith('-css')),
  new WeakMap(),
);

const causeOf = (reader: Reader, name: string): Cause =>
  'element' in reader ? { by: reader as Script, name } : { name };

export function walksLinks({ facts }: Reader): boolean {
  if (!facts) return false;
  return (facts.ever.effects & Effect.sheets) !== 0 || facts.linkSelectors.includes('');
}

/** Gives a function that finds which script or handler names a sheet, by its id or a part of its URL. */
export function namerAmong(
  readers: readonly Reader[],
): (slot: Pick<Slot, 'id' | 'url'>) => Cause | undefined {
  // WordPress's ids all end so, and few scripts have such a word.
  const handles = new Map<string, Reader>();
  const parts = new Map<string, Reader>();
  for (const reader of readers) {
    const { facts } = reader;
    if (!facts) continue;
    for (const word of handlesIn(facts)) handles.set(word, reader);
    for (const part of facts.linkSelectors) if (part) parts.set(part, reader);
  }
  return ({ id = '', url }) => {
    for (const [part, reader] of parts) if (url?.href.includes(part)) return causeOf(reader, part);
    const named = wordsIn(id);
    if (named.length === 0) return undefined;
    const namer =
      named.length === 1 && id.endsWith('-css')
        ? handles.get(named[0]!)
        : readers.find(({ facts }) => named.every((word) => facts?.words.has(word)));
    return namer && causeOf(namer, id);
  };
}

export function concernOf(readers: readonly Reader[]): (slot: Slot) => Cause | undefined {
  const namerOf = namerAmong(readers);
  const walker = readers.find(walksLinks);
  return (slot) => namerOf(slot) ?? (slot.url && walker && causeOf(walker, 'link'));
}

export function isScripted({ fixed }: Slot): boolean {
  return fixed === 'scripted' || fixed === 'in-place';
}

/**
 * Gives a function that says why a link cannot wait for the gate. A script that walks the links still
 * finds one that waits. It lacks only its rules and media, which an async script cannot count on.
 */
export function whyNotAtGate(plan: Plan): (slot: Slot) => Why | undefined {
  const early = plan.slots.some(isScripted) ? scriptsBefore(plan, plan.gate ?? 0) : [];
  const namerOf = namerAmong([...early, ...plan.handlers]);
  const reader = early.find(
    (one) =>
      runsWhenParsed(one) &&
      walksLinks(one) &&
      usesAny(one.facts!.now, '.styleSheets', '.sheet', '.media'),
  );
  return (slot) => {
    if (!isScripted(slot)) return slot.fixed && { reason: slot.fixed };
    // The next page would come with a stand-in and a link that is switched off.
    if (plan.gate === undefined || (plan.navigatesInPlace && !plan.scriptsGetOrigin))
      return { reason: slot.fixed };
    const cause = namerOf(slot) ?? (reader && causeOf(reader, 'styleSheets'));
    return cause && { reason: slot.fixed, cause };
  };
}
