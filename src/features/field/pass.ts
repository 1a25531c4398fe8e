/** Adds the measuring script. It is the same on both sides, and stands in the same place. */
import { reservedPath } from '../../assets/bundle-url.js';
import { countFaults } from './browser/count-faults.js';
import { embed, handsOff } from '../../rewrite/browser/embed.js';
import { attribute, marker } from '../../html/page.js';
import type { Edit } from '../../html/splice.js';
import type { Scanned } from '../../rewrite/plan/gathered.js';

export const fieldPaths = {
  script: `${reservedPath}v1/field.js`,
  beacon: `${reservedPath}v1/field`,
};

export type Side = 'hoistway' | 'origin';

const counters = {
  hoistway: embed('field', countFaults, ' data-side="hoistway"'),
  origin: embed('field', countFaults, ' data-side="origin"'),
};

/** None where the page's policy would refuse the script or its beacon. */
export function fieldEdits({ page, policy, url, base }: Scanned, side: Side): Edit[] {
  const [script, beacon] = [new URL(fieldPaths.script, url), new URL(fieldPaths.beacon, url)];
  if (!policy.allowsScriptFile(script) || !policy.allowsFile('connect', beacon)) return [];

  // Ahead of all that could fail, but behind the charset, which has to stay near the start.
  const head = page.elements.filter(
    ({ parent, context }) => parent === 'head' && context === 'document',
  );
  const first = head.find(({ name }) => name !== 'meta' && name !== 'base');
  const charset = head.find(
    (one) =>
      one.name === 'meta' &&
      (attribute(one, 'charset') !== undefined ||
        attribute(one, 'http-equiv')?.toLowerCase() === 'content-type'),
  );
  const at = Math.max(first?.start ?? page.headClose, charset?.end ?? 0);
  if (policy.allowsAddedScript(script)) return [{ start: at, end: at, pieces: [counters[side]] }];

  // Without an inline script the times are still measured, and the faults are not counted.
  if (base && base.url.origin !== url.origin) return [];
  const element = `<script ${marker}="field" data-side="${side}" ${handsOff} src="${fieldPaths.script}" async fetchpriority="low" referrerpolicy="no-referrer"></script>`;
  return [{ start: at, end: at, pieces: [element] }];
}
