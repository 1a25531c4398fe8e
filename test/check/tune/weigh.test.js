import t from 'tap';
import { speedOf } from '../../../dist/check/timing/speed.js';
import { Scales } from '../../../dist/check/tune/weigh.js';

/** Each page takes 1,000 ms without the trial, and its own time with it. */
async function weigh(times) {
  const pages = times.map((after, index) => ({ url: new URL(`http://a/${index}`), after }));
  const scales = new Scales(undefined, pages, { expect() {}, begin() {} });
  const timed = t.capture(scales, 'time', async ({ after }) => ({
    fcp: { before: 500, after: 500, speed: speedOf([500], [500]) },
    lcp: { before: 1000, after, speed: speedOf([1000], [after]) },
  }));
  const trial = { subject: 'It', patch: {}, pages: [...times.keys()] };
  return [(await scales.weigh('trust', trial, {})).isKept, timed().length];
}

t.test(
  'a trial is kept only once every page was timed, and ends as soon as it fails',
  async (t) => {
    t.same(await weigh([800, 1000, 1000, 1000]), [true, 4]);
    t.same(await weigh([800, 800, 1200, 800]), [false, 3]);
    t.same(await weigh([1000, 1000, 1000, 1000]), [false, 2]);
  },
);
