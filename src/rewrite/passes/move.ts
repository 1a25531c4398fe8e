/** Moves the scripts that need not run in the head to the gate, in the body. */
import { definePass } from '../plan/pass.js';
import { cutOf, reasons } from '../plan/scripts/cut.js';
import { sections } from '../plan/settings.js';

export const move = definePass({
  name: 'move',
  settings: sections.move,
  deed: 'moved to the gate',
  reasons,
  *wishes(plan) {
    for (const [script, why] of cutOf(plan))
      yield why === 'moves' ? { for: script, fate: { kind: 'moved' } } : { for: script, ...why };
  },
});
