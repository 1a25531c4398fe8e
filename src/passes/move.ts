/**
 * Moves the head's blocking scripts to the gate, as they are and in their order, with whatever may
 * need them. One that is left still blocks the first paint, so either all move or none does.
 */
import { attribute } from '../html/page.js';
import { Effect } from '../js/facts.js';
import { isListed } from '../plan/listed.js';
import type { Plan } from '../plan/plan.js';
import { hasLeft } from '../plan/scripts/mentions.js';
import {
  dependsOn,
  effectsOfLoading,
  isCalledTooSoon,
  reachOf,
} from '../plan/scripts/dependence.js';
import { runsEarly, type Script } from '../plan/scripts/scripts.js';
import type { OwnReason, ScriptReason } from '../reasons.js';
import { definePass, reasonsFor } from '../plan/pass.js';
import { list, on } from '../settings/shapes.js';

const reasons = reasonsFor('script', {
  excluded: 'It is listed in move.exclude, or asks to block rendering.',
  'base-url': 'Moving it across the base element would change its URL.',
  'in-place': 'A script swaps in the next page, and would get it rewritten.',
  'not-blocking': 'It is deferred, a module or async, and does not block the first paint.',
  'in-body': 'It is in the body, whose scripts never move.',
  writes: 'It writes to the document.',
  'beside-itself': 'It uses the place of its own element.',
  'sets-root': 'It changes the root element, which has to happen before the first paint.',
  'adds-style': 'It adds a style, whose place in the cascade depends on when it runs.',
  watches: 'It watches the page being built, or listens for an event that may come early.',
  leaves: 'It may send the visitor to another page.',
  'reads-page': 'It looks for elements or sheets, and would find more from the body.',
  measures: 'It measures the page.',
  independent: 'It is inline, and needs none of the scripts that move.',
});

/** What would come out differently from the body, or has to happen before the first paint. */
const ties: [number, ScriptReason | OwnReason][] = [
  [Effect.writes, reasons.of('writes')],
  [Effect.beside, reasons.of('beside-itself')],
  [Effect.root, reasons.of('sets-root')],
  [Effect.styles, reasons.of('adds-style')],
  [Effect.watches, reasons.of('watches')],
  [Effect.leaves, reasons.of('leaves')],
  [Effect.queries | Effect.sheets, reasons.of('reads-page')],
  [Effect.measures | Effect.viewport, reasons.of('measures')],
  [Effect.opaque, 'opaque'],
];

export const move = definePass({
  name: 'move',
  settings: { enabled: on, exclude: list.default([]) },
  deed: 'moved to the gate',
  reasons,
  *wishes(plan, { exclude }) {
    const moving: Script[] = [];
    const ties = new Map<Script, ScriptReason | OwnReason>();
    for (const script of plan.scripts) {
      if (script.timing === 'data' || hasLeft(plan, script)) continue;
      const isExcluded =
        isListed(exclude, script) || attribute(script.element, 'blocking') !== undefined;
      const free = whyFree(plan, script, moving, isExcluded);
      const tie = free ? undefined : isExcluded ? reasons.of('excluded') : whyTied(plan, script);
      if (free) yield { for: script, reason: free };
      else moving.push(script);
      if (tie) ties.set(script, tie);
    }
    for (const script of moving) {
      if (ties.size > 0) yield { for: script, reason: ties.get(script) ?? 'no-gain' };
      else yield { for: script, fate: { kind: 'moved' } };
    }
  },
});

/** Why it neither blocks nor has to follow those that move. */
function whyFree(
  plan: Plan,
  script: Script,
  moving: Script[],
  isExcluded: boolean,
): ScriptReason | OwnReason | undefined {
  const { element, timing, facts } = script;
  if (element.parent !== 'head') return reasons.of('in-body');
  if (timing === 'deferred') return reasons.of('not-blocking');
  if (timing === 'blocking') return undefined;
  const reason = timing === 'inline' ? reasons.of('independent') : reasons.of('not-blocking');
  if (moving.length === 0) return reason;
  if (!facts || !runsEarly(script) || isExcluded) return undefined;
  if (isCalledTooSoon(plan, facts, element.start, moving)) return undefined;
  return dependsOn(plan, reachOf(plan, facts, element.start), moving) ? undefined : reason;
}

function whyTied(plan: Plan, script: Script): ScriptReason | OwnReason | undefined {
  const { element, timing, facts, unread } = script;
  if (plan.navigatesInPlace && !plan.scriptsGetOrigin) return reasons.of('in-place');
  // Putting it back takes a script of Hoistway's own.
  if (!plan.policy.allowsInline('script')) return 'policy';
  if (plan.policyOffsets.some((offset) => offset > element.start)) return 'policy';
  if (plan.base && plan.base.start > element.start) return reasons.of('base-url');
  // It may run at any point of the page at the origin too.
  if (timing === 'async' || timing === 'legacy') return undefined;
  if (!facts) return unread;
  const effects = effectsOfLoading(plan, script, facts);
  return ties.find(([effect]) => effects & effect)?.[1];
}
