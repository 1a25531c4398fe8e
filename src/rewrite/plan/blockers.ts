/** What the first paint has to wait for, as a plan stands. */
import { attribute } from '../../html/page.js';
import type { Slot } from './gathered.js';
import { holdsFirstPaint, isInHead, isPrintOnly } from './places.js';
import { fateOf, type Plan } from './plan.js';
import type { Script } from './scripts/scripts.js';

/** A sheet under a media query is among them, though it blocks on some screens only. */
export function blockersOf(plan: Plan): (Slot | Script)[] {
  return [
    ...plan.slots.filter((slot) => sheetBlocks(plan, slot)),
    ...plan.scripts.filter((script) => scriptBlocks(plan, script)),
  ];
}

function scriptBlocks(plan: Plan, script: Script): boolean {
  const { element, timing } = script;
  if (timing === 'data' || fateOf(plan, script).kind !== 'stays') return false;
  if (element.parent !== 'head')
    return timing === 'blocking' && holdsFirstPaint(plan, element.start);
  return timing === 'blocking' || attribute(element, 'blocking') !== undefined;
}

function sheetBlocks(plan: Plan, slot: Slot): boolean {
  const { element, url, sheet, fixed } = slot;
  if (fixed === 'inert' || (slot.media && isPrintOnly(slot))) return false;
  if (!url && !sheet?.imports.length && !slot.followed) return false;
  if (!isInHead(slot) && !holdsFirstPaint(plan, slot.at)) return false;
  const fate = fateOf(plan, slot);
  if (fate.kind === 'bundled') return !fate.standIn;
  if (fate.kind !== 'stays') return (sheet?.imports.length ?? 0) > 0;
  const isOn = !url || attribute(element, 'rel')?.trim().toLowerCase() === 'stylesheet';
  return isOn && attribute(element, 'disabled') === undefined;
}
