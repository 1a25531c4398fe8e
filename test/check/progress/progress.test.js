import t from 'tap';
import { describeTimeLeft, Estimate } from '../../../dist/check/progress/estimate.js';
import { Progress, wipeLine } from '../../../dist/check/progress/progress.js';

t.test("the time left follows what this run's steps have taken", async (t) => {
  const estimate = new Estimate();
  t.equal(estimate.msLeft(0), undefined);
  estimate.expect({ compare: 4 });
  estimate.begin('compare', 0);
  estimate.begin('compare', 60_000);
  t.same([estimate.msLeft(60_000), estimate.msLeft(70_000)], [180_000, 170_000]);
  t.ok(estimate.msLeft(200_000) > 120_000, 'a step that overruns is not taken to be over');
});

t.test('a slow machine lengthens later phases, and a skipped one does not count', async (t) => {
  function left(compareMs, more) {
    const estimate = new Estimate();
    estimate.expect({ compare: 1, time: 3, ...more });
    estimate.begin('compare', 0);
    estimate.begin('time', compareMs);
    return estimate.msLeft(compareMs);
  }
  t.ok(left(90_000) > 2 * left(10_000));
  t.equal(left(10_000, { mend: 5 }), left(10_000));
});

t.test('the time is given no more exactly than it is known', async (t) => {
  t.same([0, 34_000, 56_000, 200_000].map(describeTimeLeft), [
    'about 10 seconds left',
    'about 30 seconds left',
    'about a minute left',
    'about 3 minutes left',
  ]);
});

function start(t, output) {
  const written = [];
  let tick;
  t.capture(globalThis, 'setInterval', (show) => ((tick = show), { unref() {} }));
  const write = (text) => written.push(text);
  const progress = new Progress({ ...output, write }, (text) => text.replace('secret', 'hidden'));
  progress.expect({ compare: 40 });
  return { progress, written, tick: () => tick() };
}

t.test('a pipe gets a line for each step, and another while one lasts', async (t) => {
  const { progress, written, tick } = start(t, {});
  progress.begin('compare', '/secret/');
  progress.note('phone');
  tick();
  progress.pause();
  t.match(written, {
    length: 2,
    0: /^\/hidden\/ {2}\(about \d+ minutes left\)\n$/,
    1: /^\/hidden\/ {2}phone {2}\(about \d+ minutes left\)\n$/,
  });
});

t.test('a terminal gets one line that fits, and keeps its time', async (t) => {
  const { progress, written } = start(t, { isTTY: true, columns: 40 });
  progress.begin('compare', 'a'.repeat(90));
  progress.pause();
  const [, line, last] = written.join('').split(wipeLine);
  t.match(line, /^a+ {2}\(about \d+ minutes left\)$/);
  t.same([line.length, last], [39, '']);
});
