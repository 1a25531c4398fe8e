/** Writes the configured styles of a page's blocks into it, so that the passes find them there. */
import { escapeHtml } from '../html/escape.js';
import { attribute, marker } from '../html/page.js';
import { splice } from '../html/splice.js';
import { matchesPattern } from '../settings/pattern.js';
import type { BlockStyle } from './block-styles/block-style.js';
import { classOf, namesOf } from './block-styles/selectors.js';
import { findSlots } from './gather/slots.js';
import type { Scanned, Slot } from './plan/gathered.js';
import { keptNames } from './plan/sheets/block-names.js';
import { isGenerated } from './plan/sheets/generated.js';
import { coreBlockOf, library, libraryTheme } from './plan/sheets/handles.js';
import { sourceOf } from './plan/sheets/slot-css.js';

const general = [
  library,
  libraryTheme,
  'classic-theme-styles',
  'global-styles',
  'block-style-variation-styles',
];

function handleOf({ block, variation }: BlockStyle): string {
  return ['hoistway', block.replace('/', '-'), variation ?? []].flat().join('-');
}

/** Undefined where the page gets no style. */
export function addBlockStyles(
  plan: Scanned,
  styles: BlockStyle[],
): { bytes: Buffer; count: number } | undefined {
  const kept = keptNames(plan.settings.keep);
  const wanted = styles.filter((style) => isWanted(plan, style, kept));
  if (wanted.length === 0) return undefined;
  const slots = findSlots(plan);
  const isOlder = !slots.some((slot) => isLevelled(plan, slot));
  const byHandle = new Map<string, string>();
  for (const style of wanted) {
    const handle = handleOf(style);
    byHandle.set(handle, (byHandle.get(handle) ?? '') + ((isOlder && style.olderCss) || style.css));
  }
  const nonces = [undefined, ...slots.map(({ element }) => attribute(element, 'nonce'))];
  const allowed = nonces.findIndex((nonce) => plan.policy.allowsInline('style', nonce));
  if (allowed < 0) return undefined;

  const nonce = allowed > 0 ? ` nonce="${escapeHtml(nonces[allowed] ?? '')}"` : '';
  const pieces = [...byHandle].map(
    ([handle, css]) => `<style ${marker}="block" id="${handle}-css"${nonce}>${css}</style>`,
  );
  const at = placeIn(plan, slots);
  const { bytes } = splice(plan.page.bytes, [{ start: at, end: at, pieces }]);
  return { bytes, count: pieces.length };
}

function isWanted({ page, settings }: Scanned, style: BlockStyle, kept: string[]): boolean {
  const { block, variation, direction } = style;
  if (direction && page.names.has('.rtl') !== (direction === 'rtl')) return false;
  if (settings.exclude.some((pattern) => matchesPattern(pattern, handleOf(style)))) return false;
  if (kept.includes(classOf(block))) return true;
  return namesOf(block).some((name) =>
    variation ? page.variations.has(`${name}.is-style-${variation}`) : page.names.has(name),
  );
}

function isCustom(plan: Scanned, slot: Slot): boolean {
  if (slot.handle === 'wp-block-custom-css') return true;
  return isGenerated(plan, slot) && sourceOf(plan, slot).includes('.wp-custom-css-');
}

/** Whether it shows WordPress 6.6 or later, which moved the presets from `body` to `:root`. */
function isLevelled(plan: Scanned, slot: Slot): boolean {
  if (slot.handle !== 'global-styles') return isCustom(plan, slot);
  return sourceOf(plan, slot).trimStart().startsWith(':root');
}

/** As late as it can be: after core's styles, and before those of single blocks. */
function placeIn(plan: Scanned, all: Slot[]): number {
  const { headEnd, contentEnd } = plan.page;
  // A new element among the content would change the positions of its siblings.
  const slots = all.filter(
    ({ element }) =>
      element.context === 'document' && (element.parent === 'head' || element.start >= contentEnd),
  );
  const isCore = (slot: Slot): boolean =>
    general.includes(slot.handle ?? '') || coreBlockOf(slot) !== undefined;
  const coreEnd = slots.findLast(isCore)?.element.end ?? 0;
  const single = slots.find(
    (slot) => isCustom(plan, slot) || (slot.element.start >= coreEnd && isGenerated(plan, slot)),
  );
  return Math.min(single?.element.start ?? Infinity, Math.max(coreEnd, headEnd));
}
