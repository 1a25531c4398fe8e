/**
 * The first paint comes sooner only when the last blocker goes. Where one is left, added CSS would
 * just delay the browser's sight of it.
 */
import { attribute } from '../../html/page.js';
import type { Slot } from '../../plan/gathered.js';
import { holdsFirstPaint, isInHead, isPrintOnly } from '../../plan/places.js';
import { isOpen, type Plan } from '../../plan/plan.js';
import { hasLeft } from '../../plan/scripts/mentions.js';
import type { Script } from '../../plan/scripts/scripts.js';
import type { Heard } from './grant.js';

export function isBlocked(plan: Plan): boolean {
  return (
    plan.scripts.some((script) => scriptBlocks(plan, script)) ||
    plan.slots.some((slot) => sheetBlocks(plan, slot))
  );
}

/** Refusing these would leave a new blocking request in the head, or one that waits for another. */
export function paysAnyway({ wish }: Heard): boolean {
  if (!('for' in wish) || !('place' in wish.for)) return false;
  return wish.for.place !== 'served' || !!wish.for.followed || wish.fate?.kind === 'font';
}

function scriptBlocks(plan: Plan, script: Script): boolean {
  const { element, timing } = script;
  if (hasLeft(plan, script) || timing === 'data') return false;
  if (element.parent === 'head' && attribute(element, 'blocking') !== undefined) return true;
  return (
    timing === 'blocking' && (element.parent === 'head' || holdsFirstPaint(plan, element.start))
  );
}

function sheetBlocks(plan: Plan, slot: Slot): boolean {
  const { element, url, sheet, media, fixed } = slot;
  // Under a media query it blocks on some screens only, and the others gain.
  if (fixed === 'inert' || isPrintOnly(slot) || !/^(screen)?$/.test(media)) return false;
  if (!isInHead(slot) && !holdsFirstPaint(plan, slot.at)) return false;
  if (!url || !isOpen(plan, slot)) return (sheet?.imports.length ?? 0) > 0;
  const isOn = attribute(element, 'rel')?.trim().toLowerCase() === 'stylesheet';
  return isOn && attribute(element, 'disabled') === undefined;
}
