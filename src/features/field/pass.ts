/** Adds the measuring script. It is the same on both sides, and stands in the same place. */
import { marker } from '../../html/page.js';
import { embed, handsOff } from '../../rewrite/browser/embed.js';
import type { Scanned } from '../../rewrite/plan/gathered.js';
import { definePass } from '../../rewrite/plan/pass.js';
import { countFaults } from './browser/count-faults.js';
import { fieldPaths } from './lasting.js';
import { settings } from './settings.js';

type Side = 'hoistway' | 'origin';

const counters = {
  hoistway: embed('field', countFaults, { attributes: ' data-side="hoistway"' }),
  origin: embed('field', countFaults, { attributes: ' data-side="origin"' }),
};

export const pass = definePass({
  name: settings.name,
  settings: settings.shape,
  deed: 'measured',
  runs: { stage: 'measuring' },
  *wishes(plan) {
    const markup = scriptFor(plan, plan.isHeldBack ? 'origin' : 'hoistway');
    if (markup) yield { additions: [{ at: 'top', markup }] };
  },
});

/** Undefined where the page's policy would refuse the script or its beacon. */
function scriptFor({ policy, url, base }: Scanned, side: Side): Buffer | string | undefined {
  const [script, beacon] = [new URL(fieldPaths.script, url), new URL(fieldPaths.beacon, url)];
  if (!policy.allowsScriptFile(script) || !policy.allowsFile('connect', beacon)) return undefined;
  if (policy.allowsAddedScript(script)) return counters[side];

  // Without an inline script the times are still measured, and the faults are not counted.
  if (base && base.url.origin !== url.origin) return undefined;
  return `<script ${marker}="field" data-side="${side}" ${handsOff} src="${fieldPaths.script}" async fetchpriority="low" referrerpolicy="no-referrer"></script>`;
}
