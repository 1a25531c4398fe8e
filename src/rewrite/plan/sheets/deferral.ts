import { attribute } from '../../../html/page.js';
import type { SheetReason } from '../../../reasons.js';
import type { Slot } from '../gathered.js';
import { isInHeadElement } from '../places.js';
import type { Plan } from '../plan.js';
import { wouldSwapFont } from './optional-fonts.js';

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
