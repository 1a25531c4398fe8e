import { flatRules } from '../../../css/merge.js';
import type { Sheet } from '../../../css/sheet.js';
import { memoized } from '../../../memoized.js';
import type { Scanned, Slot } from '../gathered.js';
import { sourceOf } from './slot-css.js';

const generatedClass = /\.wp-(container|elements|custom-css)-/;
const contentOf = memoized((css: Sheet): 'generated' | 'plain' | 'other' => {
  const rules = flatRules(css);
  if (!rules) return 'other';
  return rules.every(({ selectors }) => generatedClass.test(selectors)) ? 'generated' : 'plain';
}, new WeakMap());

/** Whether it is a style element of nothing but the rules that WordPress makes for single blocks. */
export function isGenerated(plan: Scanned, slot: Slot): boolean {
  if (slot.url || slot.fixed || slot.followed) return false;
  const supports = slot.handle === 'core-block-supports';
  // The first selector tells most styles apart, without reading them.
  if (!supports && !generatedClass.test(sourceOf(plan, slot).slice(0, 400))) return false;
  const content = slot.sheet && contentOf(slot.sheet);
  return content === 'generated' || (supports && content === 'plain');
}
