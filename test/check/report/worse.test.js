import t from 'tap';
import { reportOf } from '../../../dist/check/report/report.js';
import { printTimes, resultsAsJson } from '../../../dist/check/report/terminal.js';
import { speedOf } from '../../../dist/check/timing/speed.js';

const url = 'https://site.test/';
const [faster, slower] = [speedOf([900], [600]), speedOf([900], [1000])];
const before = { lcp: 900, fcp: 900, cls: 0.96, blockingRequests: 1 };
const css = { blockingCssBytes: 51_200, cssBytes: 102_400 };

function outputs(timing, more) {
  const page = {
    ...{ url, verdict: 'same', elements: 3, differences: [], causes: [], holds: [] },
    ...{ sheets: [], scripts: [], steps: { phone: [], desktop: [] } },
    before: { timing: { ...before, ...css }, frames: [] },
    after: { timing: { ...before, ...css, lcp: 600, fcp: 600, ...timing }, frames: [] },
    ...{ speed: faster, firstSpeed: faster, siteMs: 0, unsizedImages: 0, ...more },
  };
  const results = { pages: [page] };
  return {
    ending: printTimes(results).trimEnd().split('\n').at(-1),
    banner: /<header.*<\/header>/s.exec(reportOf(results, new Date()))[0],
    json: JSON.parse(resultsAsJson(results)),
  };
}

const next = { url, before: 900, after: 1000, speed: slower };
for (const [figure, timing, more, words] of [
  ['cls', { cls: 1.32 }, {}, '(CLS) rises from 0.96 to 1.32.'],
  ['lcp', { lcp: 1000 }, { speed: slower }, '(LCP) rises from 900 ms to 1,000 ms.'],
  ['fcp', { fcp: 1000 }, { firstSpeed: slower }, '(FCP) rises from 900 ms to 1,000 ms.'],
  ['blockingRequests', { blockingRequests: 2 }, {}, 'that block rises from 1 to 2.'],
  ['blockingCssBytes', { blockingCssBytes: 61_440 }, {}, 'from 50.0 KiB to 60.0 KiB.'],
  ['cssBytes', { cssBytes: 204_800 }, {}, 'in all rises from 100.0 KiB to 200.0 KiB.'],
  ['next', {}, { next }, 'a next page paints rises from 900 ms to 1,000 ms.'],
]) {
  t.test(`the verdict names a worse ${figure}, and is not green`, async (t) => {
    const { ending, banner, json } = outputs(timing, more);
    for (const text of [ending, banner]) t.match(text, words);
    t.match(banner, '<header class="worse">');
    t.match(json, { verdict: 'same', worse: { length: 1, 0: { url, figure } } });
  });
}

t.test('noise, and the second copy of inlined rules, are not worse', async (t) => {
  const { ending, banner, json } = outputs({ cls: 0.98, cssBytes: 153_600 });
  t.notMatch(ending + banner, 'Worse');
  t.match(banner, '<header class="same">');
  t.same(json.worse, []);
});

t.test('images are named for a shift only where some have no size', async (t) => {
  t.notMatch(outputs({ cls: 1.32 }).ending, 'image');
  t.match(outputs({ cls: 1.32 }, { unsizedImages: 2 }).ending, 'has 2 images without a size');
});
