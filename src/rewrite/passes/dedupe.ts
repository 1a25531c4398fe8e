/** Drops repeats of a link or style. Of equal rules the last wins, so that copy is the one to keep. */
import { Effect } from '../../js/facts.js';
import { on } from '../../settings/shapes.js';
import type { Slot } from '../plan/gathered.js';
import { definePass } from '../plan/pass.js';
import { isInContent, isInHead } from '../plan/places.js';
import type { Plan } from '../plan/plan.js';
import type { Script } from '../plan/scripts/scripts.js';
import { mayDeclareLayers, sourceOf } from '../plan/sheets/slot-css.js';

/** These differ between copies, or in spelling, without changing what an element does. */
const incidental = new Set(['id', 'rel', 'href', 'type', 'media']);

export const dedupe = definePass({
  name: 'dedupe',
  settings: { enabled: on },
  deed: 'dropped as a repeat',
  *wishes(plan) {
    for (const copies of groupCopies(plan)) {
      const [first, last] = [copies[0]!, copies.at(-1)!];
      const between = plan.slots
        .slice(plan.slots.indexOf(first), plan.slots.indexOf(last))
        .filter((slot) => !copies.includes(slot));
      // Layers take their order from where they are first named.
      const ordersLayers = mayDeclareLayers(first) && between.some(mayDeclareLayers);
      if (ordersLayers) yield { for: first, reason: first.tied ?? 'layer-order' };
      const kept = ordersLayers ? [first, last] : keepers(plan, first, last, between);
      for (const slot of copies) {
        if (kept.includes(slot)) continue;
        // An empty style element will keep its place, and the policy has to allow even that.
        if (isInContent(plan, slot) && !slot.url && !plan.policy.allowsInline('style')) continue;
        if (plan.hasScripts && slot.tied === 'policy') continue;
        yield { for: slot, fate: { kind: 'dropped' } };
      }
    }
  },
});

function groupCopies(plan: Plan): Slot[][] {
  // Comparing lengths first spares reading every style.
  const lengths = plan.slots.map(({ url, element: { content } }) =>
    url ? url.href.length : content.end - content.start,
  );
  const groups = new Map<string, Slot[]>();
  plan.slots.forEach((slot, index) => {
    const length = lengths[index] ?? 0;
    if (slot.fixed || lengths.indexOf(length) === lengths.lastIndexOf(length)) return;
    const css = slot.sheet;
    if (css?.traits.has('implicit-scope')) return;
    const key = JSON.stringify([
      slot.element.name,
      slot.media,
      slot.element.attributes.flatMap(({ name, value }) =>
        incidental.has(name) ? [] : [name, value],
      ),
      plan.policyOffsets.filter((offset) => offset < slot.at).length,
      plan.base !== undefined && plan.base.start < slot.at,
      slot.url?.href ?? [length, css?.hash ?? sourceOf(plan, slot)],
    ]);
    const group = groups.get(key);
    if (!group) groups.set(key, [slot]);
    else if (slot.url || sourceOf(plan, group[0]!) === sourceOf(plan, slot)) group.push(slot);
  });
  return [...groups.values()].filter((copies) => copies.length > 1);
}

function keepers(plan: Plan, first: Slot, last: Slot, between: Slot[]): Slot[] {
  const [from, to] = [first.at, last.at];
  const { scripts } = plan;
  const inBetween = scripts.filter(({ element: { start } }) => start >= from && start < to);
  // A script that runs between them may read what the first sets.
  if (isInHead(last)) return inBetween.some(mayReadStyles) ? [first, last] : [last];

  // The first styles what is painted before the last arrives. Alone it does where nothing, not
  // even a script's addition, can come between, and no script can take it away with its content.
  const scriptBetween = (isInHead(first) ? scripts : inBetween).length > 0;
  const alone = between.length === 0 && !scriptBetween && !isInContent(plan, first);
  return alone ? [first] : [first, last];
}

/** Libraries in the head have no body to measure yet, so only what they do as they load counts. */
function mayReadStyles({ facts }: Script): boolean {
  return ((facts?.now.effects ?? 0) & (Effect.measures | Effect.sheets)) !== 0;
}
