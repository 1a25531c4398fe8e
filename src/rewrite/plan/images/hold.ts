/**
 * Keeps pictures off the link until the gate opens. The origin paints nothing before its sheets are
 * in either, so even a picture that is held by mistake is asked for no later than a background there.
 */
import { embeddable } from '../../../css/syntax/minify.js';
import { type Box, marker } from '../../../html/page.js';
import { embed } from '../../browser/embed.js';
import { releaseHeld } from '../../browser/release-held.js';
import { type Addition, isDeferred, type Plan, type Wish } from '../plan.js';

const releaser = embed('release', releaseHeld);

/** What is held is let go when a deferred link is switched on. */
export function mayHold(plan: Plan): boolean {
  const isAllowed = plan.policy.allowsInline('style') && plan.policy.allowsInline('script');
  return isAllowed && !!plan.gate && plan.slots.some((slot) => isDeferred(plan, slot));
}

/** A rule that takes the backgrounds off. Without scripts nothing would take it away again. */
export function heldRule(selectors: string[], media?: string): string {
  const query = media ? `(scripting) and ${media}` : '(scripting)';
  return `@media ${query}{${selectors.join()}{background-image:none!important}}`;
}

/** Marks the boxes as held, and adds the CSS and the script that ends the hold. */
export function* hold(plan: Plan, boxes: Box[], css: string): Iterable<Wish> {
  const additions: Addition[] = [];
  if (css)
    additions.push({
      at: 'end',
      markup: `<style ${marker}="held">${embeddable(css, true)}</style>`,
    });
  if (!plan.additions.some(({ markup }) => markup === releaser))
    additions.push({ at: 'opening', markup: releaser });
  if (boxes.length === 0 && css) yield { additions };
  for (const [index, box] of boxes.entries()) {
    const attributes = { [marker]: 'held', loading: box.name === 'img' ? 'lazy' : undefined };
    yield {
      element: [box, { kind: 'amended', amendments: [{ attributes }] }],
      additions: index === 0 ? additions : [],
    };
  }
}
