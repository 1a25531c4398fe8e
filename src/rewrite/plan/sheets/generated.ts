import { flatRules } from '../../../css/merge.js';
import type { Sheet } from '../../../css/sheet.js';
import type { Scanned, Slot } from '../gathered.js';
import { sourceOf } from './slot-css.js';

const generatedClass = /\.wp-(container|elements|custom-css)-/;
const known = new WeakMap<Sheet, boolean>();

/** Whether it is a style element of nothing but the rules that WordPress makes for single blocks. */
export function isGenerated(plan: Scanned, slot: Slot): boolean {
  if (slot.url || slot.fixed || slot.followed) return false;
  const supports = slot.handle === 'core-block-supports';
  // The first selector tells most styles apart, without reading them.
  if (!supports && !generatedClass.test(sourceOf(plan, slot).slice(0, 400))) return false;
  const css = slot.sheet;
  if (!css) return false;
  if (!known.has(css)) {
    const rules = flatRules(css);
    const isOwn = (selectors: string): boolean => supports || generatedClass.test(selectors);
    known.set(css, rules?.every(({ selectors }) => isOwn(selectors)) ?? false);
  }
  return known.get(css) === true;
}
