import t from 'tap';
import { markToWatch } from '../../../dist/check/timing/main-content.js';

const text = (words, area = 4000, tag = 'b') => ({
  tag,
  className: '',
  file: '',
  text: words,
  area,
});
const sides = (...marks) => marks.map((painted) => ({ painted, shown: undefined }));

t.test('a text that differs from view to view is still one element', async (t) => {
  t.equal(markToWatch(sides(text('10:00:01'), text('10:00:04', 4100))), undefined);
});

t.test('where the sides painted different things, the larger is watched', async (t) => {
  const photo = { tag: 'img', className: '', file: 'a.jpg', text: '', area: 4100 };
  for (const larger of [photo, text('Title', 4100, 'h1'), text('More', 9000)])
    t.equal(markToWatch(sides(text('Less'), larger)), larger);
});
