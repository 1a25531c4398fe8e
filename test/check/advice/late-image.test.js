import t from 'tap';
import { imageHoldOf } from '../../../dist/check/advice/late-image.js';

const heavy = { url: 'https://site.test/a.jpg', bytes: 300_000, asked: 460, arrived: 1480 };
const hold = (image, found = {}) =>
  imageHoldOf(
    'https://site.test/',
    { fcp: 500, lcp: 1500, largestImage: { ...heavy, tag: 'img', ...image } },
    found,
  );

t.test('conversion is advised only where a trial made the image smaller', async (t) => {
  t.match(hold({}, { convertedBytes: 102_400 }), {
    why: /293.0 KiB/,
    advice: 'Set convert.enabled, which sends it as 100.0 KiB.',
  });
  t.equal(hold({}).advice, 'Serve a smaller file to phones.');
  t.equal(hold({ bytes: 9000 }).advice, '');
  t.equal(hold({ bytes: 0 }).why, 'It arrives after the first paint.');
});

t.test('an image that is asked for late gets the advice that its markup lacks', async (t) => {
  const advice = (image) => hold({ asked: 900, ...image }).advice;
  t.match(advice({ tag: 'div' }), 'Put it in an img');
  t.match(advice({ isLazy: true }), 'loading="lazy"');
  t.match(advice({}), 'fetchpriority');
  t.notMatch(advice({ isUrgent: true }), /fetchpriority|in an img/);
});

t.test('an image that is painted late is blamed on nothing that was not seen', async (t) => {
  const late = (delay) => hold({ arrived: 600 }, { delay });
  t.equal(late(undefined), undefined);
  t.equal(late({ cause: 'script', ms: 40 }), undefined);
  t.match(hold({ asked: 900, arrived: 1000 }, { delay: { ms: 40 } }).why, 'learns of it late');
  t.match(late({ cause: 'script', ms: 800 }).why, 'a script reveals it 800 ms later');
  t.notMatch(Object.values(late({ cause: 'drawing', ms: 800 })).join(), /script|animation/);
});
