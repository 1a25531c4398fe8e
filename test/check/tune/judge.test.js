import t from 'tap';
import { speedOf } from '../../../dist/check/timing/speed.js';
import { judge } from '../../../dist/check/tune/judge.js';

const paint = (before, after) => ({
  before: Math.min(...before),
  after: Math.min(...after),
  speed: speedOf(before, after),
});
const level = paint([500, 510], [500, 510]);
const on = (path, lcp, isClose = true) => ({ path, isClose, paints: lcp && { fcp: level, lcp } });
const sooner = on('/', paint([900, 910], [600, 610]));
const [plain, saving] = [{ subject: 'It' }, { subject: 'It', saving: 'half the bytes' }];

t.test('a page that paints later outweighs a saving, even where its views overlap', async (t) => {
  const lcp = paint([2176, 2400, 2500], [2372, 2380, 2390]);
  t.equal(lcp.speed.verdict, 'same');
  t.match(judge(saving, [on('/', lcp)]), {
    isKept: false,
    note: 'LCP 2176 to 2372 ms; half the bytes. A page paints later.',
  });
});

t.test('a later first paint counts, and so does any further page', async (t) => {
  const later = paint([500, 505], [600, 605]);
  const paints = { ...sooner.paints, fcp: later };
  t.notOk(judge(plain, [{ ...sooner, paints }]).isKept);
  t.match(judge(plain, [sooner, sooner, on('/c/', later, false)]), {
    isKept: false,
    note: /on \/c\/ .* LCP 500 to 600 ms\. A page paints later/,
  });
});

t.test('a trial is kept only on the strength of a time', async (t) => {
  for (const trial of [plain, saving])
    t.match(judge(trial, [on('/', undefined)]), { isKept: false, note: 'No page could be timed.' });
  t.match(judge(plain, [on('/', level)]), { isKept: false, note: 'That is no faster.' });
  t.notOk(judge(plain, [on('/', level), { ...sooner, isClose: false }]).isKept);
  t.ok(judge(saving, [on('/', level)]).isKept);
});

t.test('the note accounts for every page, and for a figure that seems to disagree', async (t) => {
  t.match(judge(plain, [sooner, on('/b/', undefined), on('/c/', level, false)]), {
    isKept: true,
    note: /600 ms; 1 more page paints no later; \/b\/ could not be timed\.$/,
  });
  t.match(judge(saving, [on('/', paint([900, 950], [920, 930]))]), {
    isKept: true,
    note: 'Where a time rose, that is within the noise.',
  });
  t.match(judge(plain, [on('/', paint([900, 910], [700, 990]))]), {
    isKept: false,
    note: 'That gain is within the noise.',
  });
});
