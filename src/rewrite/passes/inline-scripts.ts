/** Writes the scripts that stay in the head into the page, as the last blocker costs a round trip. */
import { definePass } from '../plan/pass.js';
import { isOpen } from '../plan/plan.js';
import { sections } from '../plan/settings.js';

export const inlineScripts = definePass({
  name: 'inlineScripts',
  settings: sections.inlineScripts,
  deed: 'inlined',
  *wishes(plan) {
    const staying = plan.scripts.filter(
      (one) => one.timing === 'blocking' && one.element.parent === 'head' && isOpen(plan, one),
    );
    if (!staying.every(({ isInlinable }) => isInlinable)) return;
    for (const script of staying) {
      const { reason, cause } = plan.verdicts.get(script)!;
      yield { for: script, fate: { kind: 'inlined', text: script.file!.text! }, reason, cause };
    }
  },
});
