/** Puts whole sheets into the page, smallest first, as each request saved is worth the same. */
import { definePass, reasonsFor } from '../plan/pass.js';
import { isOpen, roomIn } from '../plan/plan.js';
import { sections } from '../plan/settings.js';
import { whyLinked, whyNotDeferred } from '../plan/sheets/obstacles.js';

/** Up to this size, a second download costs more than leaving out rules saves. */
const smallBytes = 3000;

const reasons = reasonsFor('sheet', {
  'over-budget': 'It does not fit in inline.budget.',
});

export const inline = definePass({
  name: 'inline',
  settings: sections.inline,
  deed: 'inlined',
  reasons,
  *wishes(plan) {
    const { inline, defer } = plan.settings;
    let budget = Math.min(inline.budget, roomIn(plan));
    if (inline.budget === 0) return;
    const candidates = [];
    // A style element blocks too, through an `@import`.
    for (const slot of plan.slots.filter((one) => (one.url ?? one.followed) && isOpen(plan, one))) {
      const reason = whyLinked(plan, slot);
      if (reason) yield { for: slot, reason };
      else if (slot.sheet) candidates.push({ slot, css: slot.sheet });
    }
    candidates.sort((a, b) => a.css.bytes.length - b.css.bytes.length);
    const total = candidates.reduce((sum, { css }) => sum + css.bytes.length, 0);
    // Where the gate waits for a download anyway, a sheet's unused rules would only delay the paint.
    const waitsAnyway = defer.enabled && ('move' in plan.changes || total > budget);
    for (const { slot, css } of candidates) {
      const size = css.bytes.length;
      if (waitsAnyway && size > smallBytes && slot.url && !whyNotDeferred(plan, slot)) continue;
      if (size > budget) yield { for: slot, reason: reasons.of('over-budget') };
      else if (css.embedded.length > 0 && defer.enabled) yield { for: slot, reason: 'embedded' };
      else {
        budget -= size;
        yield { for: slot, fate: { kind: 'inlined', css: css.bytes } };
      }
    }
  },
});
