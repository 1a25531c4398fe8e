// What browsers make of a Link header for an image that differs by width. Hoistway is not in the
// path: these are the facts that its choice of hints rests on.
import t from 'tap';
import { devices } from '../../../dist/check/devices.js';
import { chromiumFor, firefoxAt } from './support/browsers.js';
import { startLinkTour } from './support/link-tour.js';
import { startNginx } from './support/nginx.js';
import { startUsher } from './support/usher.js';

const expected = (rightFile) => ({
  '103 plain': ['early plain.png'],
  '103 imagesrcset': [`page ${rightFile}`],
  '103 media': [`page ${rightFile}`],
  'final plain': ['header plain.png'],
  'final imagesrcset': [`header ${rightFile}`],
  'final media': [`header ${rightFile}`],
});

const tour = await startLinkTour(t);

for (const [width, rightFile] of [
  ['phone', 'narrow.png'],
  ['desktop', 'wide.png'],
]) {
  t.test(
    `at ${width} width, Chromium heeds widths in the final header, and skips them in a 103`,
    async (t) => {
      const usher = await startUsher(t, tour);
      const front = await startNginx(t, usher);
      const browser = await chromiumFor(t, front);
      await usher.waitFor(browser);
      const page = await browser.newPage(devices[width]);
      const { path, result } = tour.next();
      await page.goto(front.url + path);
      t.strictSame(await result, expected(rightFile));
    },
  );

  t.test(
    `at ${width} width, Firefox does too, but fetches a 103's files for all media`,
    async (t) => {
      const front = await startNginx(t, tour);
      const { path, result } = tour.next();
      t.teardown(await firefoxAt(front, path, devices[width].viewport.width));
      const fetched = await result;
      fetched['103 media'].sort();
      t.strictSame(fetched, {
        ...expected(rightFile),
        '103 media': ['early middle.png', 'early narrow.png', 'early wide.png'],
      });
    },
  );
}
