import fc from 'fast-check';
import t from 'tap';
import { targets } from './targets.js';

for (const [name, property] of Object.entries(targets)) {
  t.test(`mutated ${name} breaks nothing`, (t) =>
    t.resolves(async () => fc.assert(property, { seed: 5, numRuns: 1500 })),
  );
}
