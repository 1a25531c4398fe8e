/** From a plan and some wishes to the next plan. */
import { planWith } from '../plan/draft.js';
import { type ElementFate, stays } from '../plan/fates.js';
import type { Slot } from '../plan/gathered.js';
import { isInHead } from '../plan/places.js';
import type { Plan, Why, Wish } from '../plan/plan.js';

export interface Heard {
  pass: string;
  wish: Wish;
}

export function grant(plan: Plan, heard: Heard[]): Plan {
  if (heard.length === 0) return plan;
  const verdicts = new Map(plan.verdicts);
  const changes: Record<string, number> = Object.assign({}, plan.changes);
  const elements = new Map(plan.elements);
  const additions = [...plan.additions];
  const hoisted: Slot[] = [];
  const gone = new Set<object>();
  let { preloads, slots, dropped } = plan;

  for (const { pass, wish } of heard) {
    const isChange = !('for' in wish) || 'fate' in wish || 'place' in wish;
    if (isChange) changes[pass] = (changes[pass] ?? 0) + 1;
    if (!('for' in wish)) {
      const [element, fate] = wish.element ?? [];
      if (element && fate) elements.set(element, joined(elements.get(element), fate));
      additions.push(...(wish.additions ?? []));
      preloads = wish.preloads ?? preloads;
      continue;
    }
    let subject = wish.for;
    if ('place' in wish) {
      if (wish.place?.place === 'hoisted') gone.add(subject);
      hoisted.push((subject = { ...wish.for, ...wish.place }));
    } else if (wish.fate?.kind === 'dropped') gone.add(subject);
    const { fate = stays, passes = [] } = verdicts.get(subject) ?? {};
    const { reason, cause } = wish;
    const done = isChange ? [...passes, pass] : passes;
    verdicts.set(subject, { fate: wish.fate ?? fate, passes: done, reason, cause });
  }

  if (gone.size + hoisted.length > 0) {
    dropped = [...dropped, ...slots.filter((slot) => verdicts.get(slot)?.fate.kind === 'dropped')];
    const left = slots.filter((slot) => !gone.has(slot));
    // The sort is stable, and what is inserted at an offset precedes the element that starts there.
    const head = [...hoisted, ...left.filter(isInHead)].sort((a, b) => a.at - b.at);
    slots = [...head, ...left.filter((slot) => !isInHead(slot))];
  }
  return planWith(plan, { verdicts, changes, elements, additions, preloads, slots, dropped });
}

/** Several passes may amend one tag. Otherwise the later fate wins, as it does for a sheet. */
function joined(old: ElementFate | undefined, fate: ElementFate): ElementFate {
  if (old?.kind !== 'amended' || fate.kind !== 'amended') return fate;
  return { ...fate, amendments: [...old.amendments, ...fate.amendments] };
}

export function refused({ pass, wish }: Heard, reason: Why['reason'], cause?: Why['cause']): Heard {
  return { pass, wish: 'fate' in wish ? ({ for: wish.for, reason, cause } as Wish) : wish };
}
