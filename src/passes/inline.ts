/** Puts whole sheets into the page, smallest first, as each request saved is worth the same. */
import type { Sheet } from '../css/sheet.js';
import { attribute } from '../html/page.js';
import type { SheetReason } from '../reasons.js';
import { styleElement } from './markup.js';
import { isInContent, isPrintOnly, type Pass, type Plan, record, type Slot } from './plan.js';

export const inline: Pass = {
  name: 'inline',
  run(plan) {
    let budget = plan.settings.inline.budget;
    if (budget === 0) return;
    const candidates = inlinable(plan).sort((a, b) => a.css.bytes.length - b.css.bytes.length);
    for (const { slot, css } of candidates) {
      if (css.bytes.length > budget) slot.reason = 'over-budget';
      else {
        budget -= css.bytes.length;
        slot.output = styleElement(slot, css.bytes, 'inline');
        record(plan, 'inline', slot);
      }
    }
  },
};

/** The links that still block, and whose CSS may be written in the page. The rest get a reason. */
export function inlinable(plan: Plan): { slot: Slot; css: Sheet }[] {
  return plan.slots.flatMap((slot) => {
    if (!slot.url || slot.output) return [];
    const reason = whyLinked(plan, slot);
    if (reason) slot.reason = reason;
    return reason || !slot.sheet ? [] : [{ slot, css: slot.sheet }];
  });
}

export function whyLinked(plan: Plan, slot: Slot): SheetReason | undefined {
  if (slot.fixed ?? slot.tied) return slot.fixed ?? slot.tied;
  if (isPrintOnly(slot)) return 'print';
  // The parser treats a link and a style differently in a table or a select.
  if (isInContent(plan, slot)) return 'in-content';
  if (!plan.policy.allowsInline('style', attribute(slot.element, 'nonce'))) return 'policy';
  if (slot.sheet?.imports.length) return 'imports';
  return undefined;
}
