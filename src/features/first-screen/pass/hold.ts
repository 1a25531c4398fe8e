/** Keeps what browsers have seen to be out of sight off the link, until the largest paint has it. */
import { stringify } from 'css-what';
import { quoted } from '../../../css/syntax/minify.js';
import type { Box } from '../../../html/page.js';
import { mayBeLazyFrame } from '../../../rewrite/plan/images/frames.js';
import { heldRule, hold, mayHold } from '../../../rewrite/plan/images/hold.js';
import { isPlaceholder } from '../../../rewrite/plan/images/preloads.js';
import type { Plan, Wish } from '../../../rewrite/plan/plan.js';
import type { NamedFile } from './files.js';
import type { View } from './views.js';

const maxSelectors = 16;

export function* holdBack(plan: Plan, views: View[]): Iterable<Wish> {
  const settled = views.filter(({ isSettled }) => isSettled);
  // A browser loads a lazy element at once where it is in sight, so one kind of screen is enough.
  const far = (settled[0]?.outside ?? []).filter(
    (file) => !file.isScripted && settled.every(({ outside }) => outside.includes(file)),
  );
  for (const { use, box } of far)
    if (use === 'frame' && mayBeLazyFrame(plan, box!))
      yield {
        element: [box!, { kind: 'amended', amendments: [{ attributes: { loading: 'lazy' } }] }],
      };

  if (!mayHold(plan)) return;
  const images = far
    .flatMap(({ use, box }) => (use === 'image' ? box! : []))
    .filter((box) => box.start < plan.gate! && isEager(plan, box));
  const rules = settled.map(({ screen, outside }) => {
    const selectors = [...new Set(outside.flatMap((file) => selectorFor(plan, file) ?? []))];
    return selectors.length > 0 ? heldRule(selectors.slice(0, maxSelectors), screen.media) : '';
  });
  yield* hold(plan, images, rules.join(''));
}

function isEager(plan: Plan, box: Box): boolean {
  const isSpokenFor = box.attributes.some(({ name }) => /^(loading|on.*)$/.test(name));
  const isPlain = !isPlaceholder(box) && box.parent?.name !== 'picture';
  return !isSpokenFor && isPlain && !plan.elements.has(box);
}

/** A rule's own selector will do where it names one element, since others that it matches may be in sight. */
function selectorFor(
  { page }: Plan,
  { use, rule, reference, isScripted }: NamedFile,
): string | undefined {
  if (use !== 'background' || isScripted) return undefined;
  if (!rule) return `[style*=${quoted(reference)}]`;
  const selector = stringify([rule.selector]);
  const [, kind, name = ''] = /([.#])([\w-]+)$/.exec(selector) ?? [];
  const hasName = ({ id, classes }: Box): boolean =>
    kind === '#' ? id === name : classes.includes(name) && classes.split(/\s+/).includes(name);
  return kind && page.boxes.filter(hasName).length === 1 ? `:is(${selector})` : undefined;
}
