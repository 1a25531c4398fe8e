/** `@keyframes` are shared by all of a page's CSS, so a sheet cannot judge its own as unused. */
import type { Sheet } from '../../../css/sheet.js';
import { perPage } from '../gathered.js';
import type { Plan } from '../plan.js';

const used = new WeakMap<Sheet['rules'], string>();

/** The values of all animation properties in the text, as one string. */
function animationsIn(text: string): string {
  if (!text.includes('animation')) return '';
  return text.match(/animation(?:-name)?\s{0,99}:[^;}<]{0,500}/g)?.join() ?? '';
}

/** The page's own animations. Style elements that have been read are left out, as they are cached. */
const animationsInMarkup = perPage((plan: Plan): string => {
  const read = plan.slots.filter((slot) => !slot.url && slot.sheet).map(({ element }) => element);
  let [values, at] = ['', 0];
  for (const { start, end } of read.sort((a, b) => a.start - b.start)) {
    values += animationsIn(plan.page.source.slice(at, start));
    at = end;
  }
  return values + animationsIn(plan.page.source.slice(at));
});

/** The sheet's keyframes that the page or another sheet may use. */
export function sharedKeyframes(plan: Plan, sheet: Sheet): string[] {
  if (sheet.keyframes.length === 0) return [];
  const values = [animationsInMarkup(plan)];
  for (const slot of plan.slots) {
    const other = slot.sheet ?? slot.provisional;
    if (!other || other === sheet) continue;
    if (!used.has(other.rules)) used.set(other.rules, animationsIn(other.text));
    if (used.get(other.rules)) values.push(used.get(other.rules)!);
  }
  // A variable could hold any name.
  if (values.some((value) => value.includes('var('))) return sheet.keyframes;
  return sheet.keyframes.filter((name) => values.some((value) => value.includes(name)));
}
