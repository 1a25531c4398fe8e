/** What keeps a sheet from being written into the page, or from loading without blocking. */
import { attribute } from '../../../html/page.js';
import type { SheetReason } from '../../../reasons.js';
import type { Slot } from '../gathered.js';
import { isAmongContent, isInContent, isInHeadElement, isPrintOnly } from '../places.js';
import type { Plan } from '../plan.js';
import { wouldSwapFont } from './optional-fonts.js';

export function whyLinked(plan: Plan, slot: Slot): SheetReason | undefined {
  return slot.fixed ?? slot.tied ?? whyNoStyle(plan, slot);
}

export function whyNoStyle(plan: Plan, slot: Slot): SheetReason | undefined {
  if (isPrintOnly(slot)) return 'print';
  // The parser treats a link and a style differently in a table or a select.
  if (isInContent(plan, slot)) return 'in-content';
  // The link stays, and a second element would change the positions of its siblings.
  if (slot.url && plan.hasScripts && isAmongContent(plan, slot)) return 'in-content';
  if (!plan.policy.allowsInline('style', attribute(slot.element, 'nonce'))) return 'policy';
  return undefined;
}

/** Why a script of Hoistway's cannot be the one to switch the slot's link on. */
export function whyNotDeferred(plan: Plan, slot: Slot): SheetReason | undefined {
  const { policy } = plan;
  if (plan.usesRouter) return 'router';
  if (!policy.allowsInline('script') || !policy.allowsInline('style')) return 'policy';
  if (!slot.url || !policy.allowsSheet(slot.url)) return 'policy';
  if (attribute(slot.element, 'blocking') !== undefined) return 'switchable';
  if (wouldSwapFont(plan)) return 'optional-font';
  return isInHeadElement(plan, slot) ? undefined : 'in-content';
}
