/** Which sheets' CSS may be written in the page. */
import { attribute } from '../../../html/page.js';
import type { SheetReason } from '../../../reasons.js';
import type { Slot } from '../gathered.js';
import { isAmongContent, isInContent, isPrintOnly } from '../places.js';
import type { Plan } from '../plan.js';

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
