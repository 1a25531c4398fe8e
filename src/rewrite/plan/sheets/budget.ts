/** How much CSS a page may gain. `blocks`, `inline` and `defer` all draw on the same two settings. */
import type { z } from 'zod';
import { amount, on } from '../../../settings/shapes.js';
import { writtenCss } from '../fates.js';
import { fateOf, type Plan } from '../plan.js';
import { isHosted } from './font-services.js';

export const inlineSettings = { enabled: on, budget: amount.default(40_000) };
export const deferSettings = { enabled: on, maxBytes: amount.default(200_000) };

type Budgets = {
  inline: z.output<z.ZodObject<typeof inlineSettings>>;
  defer: z.output<z.ZodObject<typeof deferSettings>>;
};

export function budgetsOf({ settings }: Plan): Budgets {
  return settings as unknown as Budgets;
}

/** What is left of `defer.maxBytes`, after the CSS that has been put in place of links so far. */
export function roomIn(plan: Plan): number {
  let bytes = budgetsOf(plan).defer.maxBytes;
  for (const slot of plan.slots)
    if (slot.url && !isHosted(slot.sheet)) bytes -= writtenCss(fateOf(plan, slot))?.length ?? 0;
  return bytes;
}
