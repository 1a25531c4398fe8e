/** Loads the sheets of font services without blocking. It leaves those that have been read. */
import { attribute } from '../../html/page.js';
import { definePass } from '../plan/pass.js';
import { isInHead, isPrintOnly } from '../plan/places.js';
import { fateOf, lateFonts } from '../plan/plan.js';
import { sections } from '../plan/settings.js';
import { lateFontUrl } from '../plan/sheets/font-services.js';
import { whyNotDeferred } from '../plan/sheets/obstacles.js';
import { whyNotAtGate } from '../plan/sheets/scripted.js';

export const fonts = definePass({
  name: 'fonts',
  settings: sections.fonts,
  deed: 'given fonts that load without blocking',
  *wishes(plan) {
    const whyHeld = whyNotAtGate(plan);
    for (const slot of plan.slots) {
      const { url, element } = slot;
      if (lateFonts(plan, slot).length > 0) yield { for: slot, fate: fateOf(plan, slot) };
      if (!url || !slot.tied || slot.sheet || isPrintOnly(slot) || !isInHead(slot)) continue;
      const late = lateFontUrl(plan, url);
      if (late === undefined || whyHeld(slot)) continue;
      // The next page's link would not be taken for the same.
      if (plan.navigatesInPlace && String(late) !== url.href) continue;
      const isChecked = attribute(element, 'integrity') !== undefined;
      const reason = isChecked ? 'fetch-mode' : whyNotDeferred(plan, slot);
      if (typeof late === 'string') yield { for: slot, reason: late };
      else yield reason ? { for: slot, reason } : { for: slot, fate: { kind: 'font', url: late } };
    }
  },
});
