/** A page's facts, and what has been granted so far. Each grant makes a new plan. */
import { referenceTo } from '../../css/syntax/urls.js';
import type { Box, Element } from '../../html/page.js';
import type { Piece } from '../../html/splice.js';
import type { OwnReason, ScriptReason, SheetReason } from '../../reasons.js';
import { type ElementFate, type ScriptFate, type SheetFate, stays } from './fates.js';
import type { Gathered, Slot } from './gathered.js';
import type { Cause, Script } from './scripts/scripts.js';
import { isHosted } from './sheets/font-services.js';

/** The attributes of a link that only tells the browser what is coming. */
export type Hint = Record<string, string | undefined>;

/** Why no more was done. */
export interface Why {
  reason?: SheetReason | ScriptReason | OwnReason;
  cause?: Cause;
}

/**
 * New markup for the head. The `top` is ahead of everything but the charset. The `opening` is
 * ahead of all CSS, so that no sheet holds up a script there.
 */
export interface Addition {
  at: 'top' | 'opening' | 'end';
  markup: Piece;
}

/** A wish for anything but a sheet or a script. It counts as one change, and is always granted. */
interface PageWish {
  element?: [Box | Element, ElementFate];
  additions?: Addition[];
  /** They replace the plan's. */
  preloads?: Hint[];
}

/**
 * What a pass would like. A wish for a sheet or script with no fate or place only says why the pass
 * leaves it alone. With `as`, the change is counted for the pass of that name.
 */
export type Wish =
  | (Why & { for: Slot; fate?: SheetFate; place?: Pick<Slot, 'place' | 'at'>; as?: string })
  | (Why & { for: Script; fate?: ScriptFate })
  | PageWish;

export interface Verdict extends Why {
  fate: SheetFate | ScriptFate;
  /** The passes that changed it, in order. */
  passes: string[];
}

export interface Plan extends Gathered {
  readonly verdicts: ReadonlyMap<Slot | Script, Verdict>;
  /** Slots that were taken out of the cascade. */
  readonly dropped: readonly Slot[];
  /** Where the parser can wait for deferred sheets and moved scripts. */
  readonly gate: number | undefined;
  /** What keeps the gate from standing later. */
  readonly gateCause: Cause | undefined;
  /** The preloads of the largest image, one for each kind of screen. */
  readonly preloads: Hint[] | undefined;
  /** The fates of the elements that are neither sheets nor scripts. */
  readonly elements: ReadonlyMap<Box | Element, ElementFate>;
  readonly additions: readonly Addition[];
  /** How many changes were made, by what made them. */
  readonly changes: Readonly<Record<string, number>>;
}

export function fateOf(plan: Plan, subject: Slot): SheetFate;
export function fateOf(plan: Plan, subject: Script): ScriptFate;
export function fateOf({ verdicts }: Plan, subject: Slot | Script): SheetFate | ScriptFate {
  return verdicts.get(subject)?.fate ?? stays;
}

/** Whether no pass has given it a fate yet. */
export function isOpen({ verdicts }: Plan, subject: Slot | Script): boolean {
  return (verdicts.get(subject)?.fate ?? stays) === stays;
}

/** Whether its link waits for the gate to switch it on. */
export function isDeferred(plan: Plan, slot: Slot): boolean {
  const fate = fateOf(plan, slot);
  return 'standIn' in fate && fate.standIn !== undefined;
}

/** The CSS that is written into the page in the element's place. */
export function writtenCss(plan: Plan, slot: Slot): Buffer | undefined {
  const fate = fateOf(plan, slot);
  return 'css' in fate ? fate.css : 'standIn' in fate ? fate.standIn : undefined;
}

/** The font services' sheets that load late in the slot. Imported ones do once its CSS is inline. */
export function lateFonts(plan: Plan, slot: Slot): URL[] {
  const fate = fateOf(plan, slot);
  if (fate.kind === 'font') return [fate.url];
  return (writtenCss(plan, slot) && slot.followed?.fonts) ?? [];
}

/** What the slot's link asks for. Undefined where it asks for nothing. */
export function linkedReference(plan: Plan, slot: Slot): string | undefined {
  const fate = fateOf(plan, slot);
  if (fate.kind === 'bundled') return fate.path;
  const isLinked = fate.kind === 'stays' || fate.kind === 'deferred';
  return isLinked && slot.url ? referenceTo(slot.url, plan.url) : undefined;
}

/** What is left of `defer.maxBytes`, after the CSS that has been put in place of links so far. */
export function roomIn(plan: Plan): number {
  let bytes = plan.settings.defer.maxBytes;
  for (const slot of plan.slots)
    if (slot.url && !isHosted(slot.sheet)) bytes -= writtenCss(plan, slot)?.length ?? 0;
  return bytes;
}
