import type { Snapshot } from '../browser/snapshot.js';

interface Place {
  path: string;
  label: string;
}

export type Difference =
  | (Place & { kind: 'style'; property: string; expected: string; actual: string })
  | (Place & { kind: 'missing' | 'extra' });

/** Every way in which `actual` departs from `expected`. An unset property has the empty value. */
export function compareSnapshots(expected: Snapshot, actual: Snapshot): Difference[] {
  const differences: Difference[] = [];

  for (const [path, element] of expected) {
    const { label, digest, isPartial } = element;
    const match = actual.get(path);
    if (!match) differences.push({ kind: 'missing', path, label });
    if (!match || match.digest === digest) continue;
    const [style, other] = [element.style, match.style];
    for (const property of new Set([...style.keys(), ...other.keys()])) {
      if (isPartial && !(style.has(property) && other.has(property))) continue;
      const values = { expected: style.get(property) ?? '', actual: other.get(property) ?? '' };
      if (values.expected !== values.actual && !isOwnRatio(label, property, values.expected)) {
        differences.push({ kind: 'style', path, label, property, ...values });
      }
    }
  }

  for (const [path, { label }] of actual) {
    if (!expected.has(path)) differences.push({ kind: 'extra', path, label });
  }
  return differences;
}

/** `video` and `convert` state the ratio that the file has anyway. A wrong one shows in the height. */
function isOwnRatio(label: string, property: string, expected: string): boolean {
  return (
    property === 'aspect-ratio' && expected.startsWith('auto') && /^(video|img)($|[#.])/.test(label)
  );
}
