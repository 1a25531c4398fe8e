import t from 'tap';
import { Distribution } from '../../../dist/features/field/statistics/distribution.js';
import {
  Experiment,
  faultNames,
  vitalNames,
} from '../../../dist/features/field/statistics/experiment.js';
import { visitors } from './simulation.js';

function run(seed, [own, origin], change) {
  const [view, experiment] = [visitors(seed), new Experiment()];
  for (let n = 0; n < own; n++) experiment.add(view('hoistway', change));
  for (let n = 0; n < origin; n++) experiment.add(view('origin'));
  return Object.fromEntries(
    [...vitalNames, ...faultNames].map((name) => [name, experiment.compare(name)?.verdict]),
  );
}

for (const sizes of [
  [100, 100],
  [1900, 100],
  [3000, 1000],
]) {
  t.test(
    `with ${sizes.join(' and ')} views of equal sides, any claim is made in at most 6% of runs`,
    async (t) => {
      const runs = Array.from({ length: 250 }, (_, seed) => run(seed, sizes));
      const claims = runs.filter((verdicts) =>
        Object.values(verdicts).some((one) => one !== 'unclear'),
      );
      t.ok(claims.length <= 0.06 * runs.length, `${claims.length} of ${runs.length}`);
    },
  );
}

t.test('a real gain and a planted fault are both found', async (t) => {
  for (let seed = 0; seed < 20; seed++)
    t.match(run(seed, [6000, 400], { pace: 0.5, errorShare: 0.12 }), {
      lcp: 'better',
      errors: 'worse',
    });
});

t.test('with too few views nothing is claimed', async (t) => {
  t.same(new Set(Object.values(run(1, [5000, 99], { pace: 0.1 }))), new Set([undefined]));
});

t.test('a percentile is within 1% of the true one', async (t) => {
  const [view, distribution] = [visitors(3), new Distribution(1)];
  const values = Array.from({ length: 2000 }, () => view().lcp).sort((a, b) => a - b);
  for (const value of values) distribution.add(value);
  t.ok(Math.abs(distribution.quantile(0.75) / values[1499] - 1) < 0.01);
});
