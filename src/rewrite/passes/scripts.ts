/** WordPress 6.9's changes to its own scripts, for older releases. No other script is touched. */
import { definePass } from '../plan/pass.js';
import { isUnhurried, postponedIn } from '../plan/scripts/postponed.js';
import { sections } from '../plan/settings.js';

export const scripts = definePass({
  name: 'scripts',
  settings: sections.scripts,
  deed: 'taken off the path to first paint',
  *wishes(plan) {
    // The next page's scripts would not be taken for the same, and would run again.
    if (plan.navigatesInPlace) return;
    for (const element of plan.page.elements)
      if (element.name === 'link' && element.context === 'document' && isUnhurried(element))
        yield { element: [element, { kind: 'lowered' }] };
    for (const [script, fate] of postponedIn(plan)) yield { for: script, fate };
  },
});
