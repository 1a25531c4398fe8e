/** Where a page needs `watchLinks`: as late as it can be, to keep it out of the first paint's way. */
import { isDeferred, writtenCss } from '../plan/fates.js';
import type { Slot } from '../plan/gathered.js';
import { fateOf, type Plan } from '../plan/plan.js';
import { mayRunUnread, scriptsBefore } from '../plan/scripts/mentions.js';
import { walksLinks } from '../plan/sheets/scripted.js';

export function placeOfWatcher(plan: Plan): 'head' | 'gate' | undefined {
  const { gate, url } = plan;
  if (!plan.hasScripts || !plan.policy.allowsInline('script')) return undefined;
  const isEarly =
    gate === undefined ||
    scriptsBefore(plan, gate).some((one) => mayRunUnread(one) || walksLinks(one));
  const isAway = (slot: Slot): boolean => {
    const fate = fateOf(plan, slot);
    if (slot.place === 'copy' || fate.kind === 'bundled' || fate.kind === 'dropped') return true;
    if (!writtenCss(fate)) return false;
    // The gate takes the stand-in of a sheet that it can see.
    return isEarly || !isDeferred(fate) || (slot.sheet?.file?.url ?? url).origin !== url.origin;
  };
  if (![...plan.slots, ...plan.dropped].some((slot) => slot.url && isAway(slot))) return undefined;
  return isEarly ? 'head' : 'gate';
}
