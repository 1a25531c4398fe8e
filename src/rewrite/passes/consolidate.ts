/** Joins the rules that WordPress generates for single blocks, as its Style Engine does. */
import { flatRules, mergeRules, printRules } from '../../css/merge.js';
import { attribute } from '../../html/page.js';
import { on } from '../../settings/shapes.js';
import { derived } from '../plan/derived.js';
import type { Slot } from '../plan/gathered.js';
import { definePass } from '../plan/pass.js';
import { crossesPolicy, isInContent, isInHead } from '../plan/places.js';
import { isOpen, type Plan } from '../plan/plan.js';
import { styleAdders } from '../plan/scripts/mentions.js';
import { isGenerated } from '../plan/sheets/generated.js';
import { orderMatters } from '../plan/sheets/slot-css.js';

/** Generated styles that can all go to the first one's slot, and the other sheets that they pass. */
interface Run {
  members: [Slot, ...Slot[]];
  passed: Slot[];
}

export const consolidate = definePass({
  name: 'consolidate',
  settings: { enabled: on },
  deed: 'merged with like rules',
  *wishes(plan) {
    const runs: Run[] = [];
    for (const slot of plan.slots) {
      const run = runs.at(-1);
      const isOwn = isOpen(plan, slot) && !isInContent(plan, slot) && isGenerated(plan, slot);
      if (!isOwn || !plan.policy.allowsInline('style', attribute(slot.element, 'nonce'))) {
        if (isOwn) yield { for: slot, reason: 'policy' };
        run?.passed.push(slot);
      } else if (run && canJoin(plan, run, slot)) run.members.push(slot);
      else runs.push({ members: [slot], passed: [] });
    }

    for (const { members } of runs) {
      const sheets = members.flatMap((slot) => slot.sheet ?? []);
      const { css, note } = derived(`merge ${sheets.map(({ hash }) => hash).join(' ')}`, () => {
        const rules = sheets.flatMap((sheet) => flatRules(sheet) ?? []);
        const fewer = mergeRules(rules);
        return { css: printRules(fewer), note: fewer.length < rules.length ? 'fewer' : undefined };
      });
      const [first, ...rest] = members;
      if (rest.length === 0 && !note) continue;
      yield { for: first, fate: { kind: 'merged', css } };
      for (const slot of rest) yield { for: slot, fate: { kind: 'dropped' } };
    }
  },
});

function canJoin(plan: Plan, { members: [first], passed }: Run, slot: Slot): boolean {
  const [from, to] = [first.at, slot.at];
  return (
    isInHead(first) === isInHead(slot) &&
    first.media === slot.media &&
    attribute(first.element, 'nonce') === attribute(slot.element, 'nonce') &&
    slot.element.attributes.every(({ name }) => ['id', 'type', 'media', 'nonce'].includes(name)) &&
    !crossesPolicy(plan, from, to) &&
    !(plan.base && plan.base.start >= from && plan.base.start < to) &&
    !styleAdders(plan).some((at) => at > from && at < to) &&
    // Per-instance custom CSS is meant to follow the global styles, whatever they hold later.
    !passed.some((other) => other.handle === 'global-styles' || orderMatters(other, slot))
  );
}
