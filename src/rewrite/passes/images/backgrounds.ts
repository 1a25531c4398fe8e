/**
 * Holds far backgrounds back until the gate opens. An earlier paint would ask for all of them ahead of
 * the page's scripts, which at the origin have the link first.
 */
import { attribute, type Box, marker } from '../../../html/page.js';
import { on } from '../../../settings/shapes.js';
import { heldRule, hold, mayHold } from '../../plan/images/hold.js';
import { desktop } from '../../plan/images/screens.js';
import { definePass } from '../../plan/pass.js';

const maxHeld = 100;

export const backgrounds = definePass({
  name: 'backgrounds',
  settings: { enabled: on },
  deed: 'held back',
  *wishes(plan) {
    const { boxes, source } = plan.page;
    if (!mayHold(plan) || !source.includes('url(', plan.page.bodyStart)) return;
    const hasPicture = (box: Box): boolean =>
      source.slice(box.start, box.end).includes('url(') &&
      /background(-image)?\s*:[^;]*url\(\s*["']?(?!["']|data:|#)/i.test(
        attribute(box, 'style') ?? '',
      );
    const far = boxes
      .filter((box) => box.textBefore >= desktop.text && box.start < plan.gate!)
      .filter((box) => !/^(img|link|style)$/.test(box.name) && !plan.elements.has(box))
      .filter(hasPicture)
      .slice(0, maxHeld);
    if (far.length > 0) yield* hold(plan, far, heldRule([`[${marker}=held]:not(img)`]));
  },
});
