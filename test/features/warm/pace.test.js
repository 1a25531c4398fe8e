import t from 'tap';
import { Pace } from '../../../dist/features/warm/pace.js';
import { seeded } from '../../../bench/shop/chance.js';

const took = (ms, hasFailed = false) => ({ ms, hasFailed });

/** Warms 300 pages of an origin with so many workers, on a clock of its own. */
function play(share, workers, msOf) {
  const pace = new Pace();
  let [elapsed, spent] = [0, 0];
  const widths = [];
  for (let due = 300; due > 0;) {
    const width = pace.width(share, due);
    const ms = msOf();
    const batch = Array.from({ length: width }, (_, n) => took(ms * (1 + Math.floor(n / workers))));
    elapsed += batch.at(-1).ms + pace.restAfter(batch, share, true);
    spent += width * ms;
    due -= width;
    widths.push(width);
  }
  return { used: spent / elapsed, widths };
}

t.test(
  'it keeps to its share of the workers, and leaves one free but for a single test',
  async (t) => {
    const random = seeded(1);
    for (let run = 0; run < 100; run++) {
      const [share, workers] = [0.01 + 0.99 * random(), 2 + Math.floor(random() * 6)];
      const usual = 400 + 1000 * random();
      const { used, widths } = play(share, workers, () => usual * (0.9 + 0.2 * random()));
      const crowded = widths.filter((width) => width >= workers);
      if (used > 1.01 * share * workers || crowded.length > 1)
        return t.fail('too much', { share, workers, used, crowded });
    }
    t.pass();
  },
);

t.test('half the time is one worker of two, or one and a half of a larger origin', async (t) => {
  t.equal(play(0.5, 2, () => 600).used.toFixed(1), '1.0');
  t.equal(play(0.5, 8, () => 600).used.toFixed(1), '1.5');
  t.equal(play(0.1, 8, () => 600).used.toFixed(1), '0.2');
});

t.test('the rest doubles while the origin fails, up to five minutes', async (t) => {
  const pace = new Pace();
  const rests = Array.from(
    { length: 10 },
    () => pace.restAfter([took(10, true)], 0.5, true) / 1000,
  );
  t.strictSame(rests, [2, 4, 8, 16, 32, 64, 128, 256, 300, 300]);
  t.equal(pace.restAfter([took(10)], 0.5, true), 0);
});

t.test('a page that takes three times as long as usual makes it rest', async (t) => {
  const pace = new Pace();
  for (let n = 0; n < 5; n++) t.equal(pace.restAfter([took(300)], 0.5, true), 0);
  t.equal(pace.restAfter([took(1200)], 0.5, true), 2000);
  t.equal(pace.width(0.5, 500), 1);
});

t.test('a slow front page does not make two workers pass for three', async (t) => {
  const times = [1500, 1100, 1100];
  const { widths } = play(0.5, 2, () => times.shift() ?? 600);
  t.strictSame(
    widths.filter((width) => width > 1),
    [3],
  );
});

t.test("the wait for a page's files counts against the share", async (t) => {
  const pace = new Pace();
  const before = Date.now();
  pace.restAfterFiles(600, 0.05);
  t.ok(pace.resumesAt >= before + 5400);
});
