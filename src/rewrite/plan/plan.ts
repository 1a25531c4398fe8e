/** A page's facts, and what has been granted so far. Each grant makes a new plan. */
import type { Edit, Piece } from '../../html/splice.js';
import type { OwnReason, ScriptReason, SheetReason } from '../../reasons.js';
import { type ScriptFate, type SheetFate, stays, writtenCss } from './fates.js';
import type { Gathered, Slot } from './gathered.js';
import type { Cause, Script } from './scripts/scripts.js';

/** The attributes of a link that only tells the browser what is coming. */
export type Hint = Record<string, string | undefined>;

/** Why no more was done. */
export interface Why {
  reason?: SheetReason | ScriptReason | OwnReason;
  cause?: Cause;
}

/**
 * What a pass would like. Without a fate or a place, it only says why it holds back.
 * It counts `as` another pass's where it does that one's work.
 */
export type Wish =
  | (Why & { for: Slot; fate?: SheetFate; place?: Pick<Slot, 'place' | 'at'>; as?: string })
  | (Why & { for: Script; fate?: ScriptFate })
  | { edits: Edit[]; preloads?: Hint[]; showsAtGate?: boolean; opening?: Piece[] };

export interface Verdict extends Why {
  fate: SheetFate | ScriptFate;
  /** Those that changed it, in order. */
  passes: string[];
}

export interface Plan extends Gathered {
  readonly verdicts: ReadonlyMap<Slot | Script, Verdict>;
  /** Slots that were taken out of the cascade. */
  readonly dropped: readonly Slot[];
  /** Where the parser can wait for deferred sheets and moved scripts. */
  readonly gate?: number;
  /** What keeps the gate from standing later. */
  readonly gateCause?: Cause;
  /** Of the largest image, one for each kind of screen. */
  readonly preloads?: Hint[];
  /** A script draws that image, so it waits for the gate's sheets too. */
  readonly showsAtGate?: boolean;
  /** Markup that goes ahead of all CSS, so that no sheet holds a script in it up. */
  readonly opening?: Piece[];
  /** Changes to other parts of the page. */
  readonly edits: readonly Edit[];
  /** How many changes were made, by what made them. */
  readonly changes: Readonly<Record<string, number>>;
}

export function fateOf(plan: Plan, subject: Slot): SheetFate;
export function fateOf(plan: Plan, subject: Script): ScriptFate;
export function fateOf({ verdicts }: Plan, subject: Slot | Script): SheetFate | ScriptFate {
  return verdicts.get(subject)?.fate ?? stays;
}

/** Whether no pass has taken it yet. */
export function isOpen({ verdicts }: Plan, subject: Slot | Script): boolean {
  return (verdicts.get(subject)?.fate ?? stays) === stays;
}

/** The font services' sheets that load late in the slot. An import is Hoistway's once its text is. */
export function lateFonts(plan: Plan, slot: Slot): URL[] {
  const fate = fateOf(plan, slot);
  if (fate.kind === 'font') return [fate.url];
  return (writtenCss(fate) && slot.followed?.fonts) ?? [];
}
