/**
 * The sheets that the page's scripts may change, walk or copy. These end as the origin's own
 * elements, so the one thing that may be done to such a link is to defer it.
 */
import { remembered } from '../../html/remember.js';
import { Effect, type Facts } from '../../js/facts.js';
import { wordsOf } from '../../js/strings.js';
import type { Slot } from '../gathered.js';
import type { Plan } from '../plan.js';
import { factsBefore } from '../scripts/mentions.js';

const wordsIn = remembered((id) => [...wordsOf(id)]);

const handleWords = new WeakMap<Facts, string[]>();

/** Gives the test of whether one of the scripts names, selects or walks a sheet. */
export function concernOf(scripts: Facts[]): (slot: Slot) => boolean {
  // WordPress's ids all end so, and few scripts have such a word.
  const handles = new Set<string>();
  for (const facts of scripts) {
    if (!handleWords.has(facts))
      handleWords.set(
        facts,
        [...facts.words].filter((word) => word.endsWith('-css')),
      );
    for (const word of handleWords.get(facts)!) handles.add(word);
  }
  const walks = scripts.some(({ ever }) => ever.effects & Effect.sheets);
  const parts = scripts.flatMap(({ linkSelectors }) => linkSelectors);
  return ({ id = '', url }) => {
    if (url && (walks || parts.some((part) => url.href.includes(part)))) return true;
    const named = wordsIn(id);
    if (named.length === 1 && id.endsWith('-css')) return handles.has(named[0]!);
    return named.length > 0 && scripts.some(({ words }) => named.every((word) => words.has(word)));
  };
}

export function isScripted({ fixed }: Slot): boolean {
  return fixed === 'scripted' || fixed === 'in-place';
}

/** Gives the test of whether a link is free, or no script can miss it if it is whole at the gate. */
export function mayWaitForGate(plan: Plan): (slot: Slot) => boolean {
  const { gate } = plan;
  let isConcerned: ((slot: Slot) => boolean) | undefined;
  return (slot) => {
    if (!isScripted(slot)) return slot.fixed === undefined;
    // The next page would come with a stand-in and a link that is switched off.
    if (gate === undefined || (plan.navigatesInPlace && !plan.scriptsGetOrigin)) return false;
    return !(isConcerned ??= concernOf(factsBefore(plan, gate)))(slot);
  };
}
