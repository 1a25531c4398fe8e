/** Moves late styles into the head, so that the content before them is not painted unstyled. */
import { z } from 'zod';
import { on } from '../../settings/shapes.js';
import type { Slot } from '../plan/gathered.js';
import { definePass, reasonsFor } from '../plan/pass.js';
import { crossesPolicy, isInContent, isInHead } from '../plan/places.js';
import type { Plan, Why, Wish } from '../plan/plan.js';
import { styleAdders } from '../plan/scripts/mentions.js';
import { isGenerated } from '../plan/sheets/generated.js';
import { coreBlockOf, library, libraryTheme } from '../plan/sheets/handles.js';
import { mayDeclareLayers, orderMatters } from '../plan/sheets/slot-css.js';

const reasons = reasonsFor('sheet', {
  'cascade-order': 'It has to follow a style that stays in the body.',
  'script-order': 'A script adds styles to the head, and it has to follow them.',
});

export const hoist = definePass({
  name: 'hoist',
  settings: { enabled: on, order: z.enum(['wordpress', 'served']).default('wordpress') },
  deed: 'moved into the head',
  reasons,
  *wishes(plan, { order }) {
    const anchors = order === 'wordpress' ? findAnchors(plan.slots.filter(isInHead)) : undefined;
    const blocks: Wish[] = [];
    const global: Wish[] = [];
    const rest: Wish[] = [];
    const staying: Slot[] = [];

    for (const slot of plan.slots.filter((candidate) => !isInHead(candidate))) {
      let [group, at] = [rest, plan.page.headEnd];
      if (anchors && coreBlockOf(slot)) [group, at] = [blocks, anchors.blocks];
      else if (anchors && slot.handle === 'global-styles') [group, at] = [global, anchors.global];

      const reason = whyStays(plan, slot, at);
      const overtaken = reason || group !== rest ? undefined : whyFollows(plan, slot, staying);
      if (!reason && !overtaken) {
        group.push({ for: slot, place: { place: 'hoisted', at } });
        continue;
      }
      staying.push(slot);
      const hasLayers = overtaken && slot.sheet?.traits.has('layers');
      yield { for: slot, reason: hasLayers ? 'layer-order' : (slot.tied ?? reason ?? overtaken) };
      // The copy styles the first paint, and the original still decides the cascade.
      if (overtaken && !mayDeclareLayers(slot))
        group.push({ for: slot, place: { place: 'copy', at } });
    }
    yield* [...blocks, ...global, ...rest];
  },
});

/** Where WordPress 6.9 puts core block styles and global styles. */
function findAnchors(head: Slot[]): { blocks: number; global: number } | undefined {
  const live = head.filter((slot) => slot.element.context === 'document');
  const first = live.find((slot) => slot.handle === library);
  if (!first) return undefined;
  const core = [library, libraryTheme, 'classic-theme-styles'];
  let last = live.findLastIndex((slot) => core.includes(slot.handle ?? ''));
  for (let next = live[last + 1]; next && coreBlockOf(next); next = live[last + 1]) last++;
  return { blocks: first.element.end, global: (live[last] ?? first).element.end };
}

function whyStays(plan: Plan, slot: Slot, target: number): Why['reason'] {
  const { start } = slot.element;
  if (slot.fixed) return slot.fixed;
  // In the head it would block the first paint on another server.
  if (slot.tied === 'foreign' || (slot.tied && slot.isExternal)) return slot.tied;
  // Generated rules match only their own block, so they need not come and go with it.
  const separable = (): boolean => isGenerated(plan, slot) && plan.policy.allowsInline('style');
  if (isInContent(plan, slot) && !separable()) return 'in-content';
  if (slot.sheet?.traits.has('implicit-scope')) return 'in-content';
  if (crossesPolicy(plan, start, target)) return 'policy';
  if (plan.base && plan.base.start >= target && plan.base.start < start) return 'base-url';
  return undefined;
}

/** Why it has to come after something that would end up below it. */
function whyFollows(plan: Plan, slot: Slot, staying: Slot[]): Why['reason'] {
  if (staying.some((earlier) => orderMatters(earlier, slot))) return reasons.of('cascade-order');
  // Whenever a script adds to the head, a style in the body still follows what it added.
  return styleAdders(plan).length > 0 ? reasons.of('script-order') : undefined;
}
