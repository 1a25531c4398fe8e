import t from 'tap';
import { LatestCounts } from '../dist/latest-counts.js';

t.test('a cause counts for a thousand views, and is gone after two thousand', async (t) => {
  const counts = new LatestCounts();
  const stateAfter = (views) => {
    for (let n = 0; n < views; n++) counts.addView();
    return [counts.views, counts.of('slow')];
  };
  counts.add('slow', 3);
  t.strictSame(stateAfter(2000), [2000, 3]);
  t.strictSame(stateAfter(1), [1001, 0]);
});

t.test('a name that has stayed away for long is left out, and a rare one is not', async (t) => {
  const counts = new LatestCounts();
  for (let n = 0; n < 1100; n++) {
    counts.addView();
    if (n < 1050) counts.addTo('cookie', 'ended');
    if (n % 100 === 0) counts.addTo('cookie', 'rare');
  }
  t.strictSame(counts.within('cookie'), [['rare', 11]]);
});

t.test('made-up names are bounded, and do not push a common one out', async (t) => {
  const counts = new LatestCounts();
  for (let n = 0; n < 5000; n++) counts.addTo('cookie', n % 10 === 0 ? 'common' : `made-up-${n}`);
  t.equal(counts.within('cookie').length, 40);
  t.strictSame(counts.within('cookie')[0], ['common', 500]);
});
