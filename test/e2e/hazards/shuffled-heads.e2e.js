// SEED and RUNS try other pages, and more of them.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { likenesses, startHarness } from './support/harness.js';
import { pageOf, sharingShuffles, shuffles } from './shuffled-pages.js';

const seed = Number(process.env.SEED ?? 1);
const numRuns = Number(process.env.RUNS ?? 40);

const { load } = await startHarness(t);

async function checkShuffles(t, arbitrary) {
  const outcomes = [];
  const property = fc.asyncProperty(arbitrary, async (shuffle) => {
    // With jQuery late, whatever is free to overtake it does.
    const visits = await load({ ...pageOf(shuffle), delays: { 'jquery.js': 40 } });
    outcomes.push(visits.proxied.outcome);
    assert.match(visits.direct.log.join('\n'), /^footer function/m);
    for (const [actual, expected] of Object.values(likenesses(visits))) {
      assert.deepEqual(actual, expected);
    }
  });
  await t.resolves(fc.assert(property, { seed, numRuns, includeErrorInReport: true }));

  const moved = outcomes.filter((outcome) => /\bmove=[1-9]/.test(outcome)).length;
  t.ok(moved >= outcomes.length / 3, `scripts moved on ${moved} of ${outcomes.length} pages`);
}

t.test("a shuffled head logs what the origin's logs", (t) => checkShuffles(t, shuffles));

t.test('shuffled scripts that share something each find what they found at the origin', (t) =>
  checkShuffles(t, sharingShuffles),
);
