import { speedOf } from '../../../dist/check/timing/speed.js';
import t from 'tap';
import { reportOf } from '../../../dist/check/report/report.js';
import { printLooks, printTimes } from '../../../dist/check/report/terminal.js';

const hostile = '"><script>alert(1)</script>\x1b[2J\u202e';
const view = (lcp) => ({
  timing: { lcp, fcp: lcp, cls: 0, blockingRequests: 1, blockingCssBytes: 10, cssBytes: 20 },
  frames: [{ ms: lcp, image: 'AAAA' }],
});
const same = {
  ...{ url: 'https://site.test/', verdict: 'same', elements: 3, changes: {}, differences: [] },
  ...{ sheets: [{ kind: 'link', handle: hostile, passes: ['inline'] }] },
  ...{ scripts: [{ id: hostile, passes: ['move'] }] },
  ...{ before: view(500), after: view(300), siteMs: 0, causes: [], speed: speedOf([500], [300]) },
  firstSpeed: speedOf([500], [300]),
  ...{ steps: { phone: [hostile], desktop: [] }, holds: [{ what: hostile, why: '', advice: '' }] },
};
const remedy = {
  pass: 'defer',
  setting: hostile,
  seen: [{ width: 'phone', moment: 'after load' }],
};
const differences = [
  {
    kind: 'style',
    path: hostile,
    label: hostile,
    property: hostile,
    expected: '',
    actual: hostile,
  },
  { kind: 'console', message: hostile },
].map((difference) => ({ ...difference, ...remedy }));
const pictures = { before: 'AAAA', after: 'AAAA', width: 'phone', moment: hostile };
const causes = [{ ...remedy, elements: 1, pictures }];
const different = {
  ...same,
  url: 'https://site.test/b',
  verdict: 'different',
  differences,
  causes,
};
const unchecked = { url: 'https://site.test/c', verdict: 'unchecked', cause: hostile };

t.test('text from the site stays text', async (t) => {
  const results = { pages: [same, different, unchecked], mend: { yaml: hostile, confirmed: true } };
  const [report, text] = [reportOf(results, new Date()), printLooks(results) + printTimes(results)];
  t.notMatch(report, '<script');
  for (const output of [report, text])
    t.notOk(output.includes('\x1b') || output.includes('\u202e'));
  t.match(text, 'alert(1)');
});

t.test('a cookie that keeps a page from the store is named, as text', async (t) => {
  const cookies = [{ name: hostile, plugin: 'A plugin', remedy: 'Turn it off.' }];
  const storing = { stored: false, detail: 'set-cookie', answerMs: 0, cookies };
  for (const [field, told] of [
    ['pageCache', 'is not stored.'],
    ['pageCacheIfOn', 'would not be stored if the page cache were on.'],
  ]) {
    const results = { pages: [{ ...same, [field]: storing }] };
    const [report, text] = [reportOf(results, new Date()), printTimes(results)];
    t.notMatch(report, '<script');
    for (const output of [report, text]) {
      t.match(output, told);
      t.match(output, '(A plugin): Turn it off.');
      t.notOk(output.includes('\x1b'));
    }
  }
});

t.test('the verdict comes first, and a difference outweighs all else', async (t) => {
  const verdict = (...pages) => /<h1>(.*?)<\/h1>/.exec(reportOf({ pages }, new Date()))[1];
  t.equal(verdict(same), 'The page looks and works the same through Hoistway.');
  t.equal(
    verdict(same, { ...same, url: 'https://site.test/b' }),
    'Both pages look and work the same through Hoistway.',
  );
  t.equal(verdict(same, unchecked), '1 of 2 pages could not be checked.');
  t.equal(verdict(same, different, unchecked), '1 of 3 pages differs through Hoistway.');
});

t.test("the gain is told with the site's own time where that changes it", async (t) => {
  const gain = (changes) => printTimes({ pages: [{ ...same, ...changes }] });
  t.match(gain({}), /40% sooner: 300 ms instead of 500 ms, on a phone's first visit\.\n$/);
  const pageCache = { stored: true, answerMs: 0 };
  t.match(gain({ siteMs: 500, pageCache }), 'which the page cache spares, it is 70% sooner.');
  t.match(gain({ siteMs: 500 }), 'With the 500 ms that the site took to answer, it is 20% sooner.');
});

t.test('a page that could not be timed keeps its verdict and its differences', async (t) => {
  const { url, verdict, elements, steps, sheets, scripts } = different;
  const looks = { url, verdict, elements, steps, sheets, scripts, differences, causes };
  const results = { pages: [{ ...looks, untimed: 'It reloads.' }, same] };
  t.match(printTimes(results), /\/b +different\n.*could not be timed\. It reloads\..*40% sooner/s);
  t.match(reportOf(results, new Date()), /1 of 2 pages differs.*It reloads.*the defer pass/is);
});

for (const [tone, after, words] of [
  ['same', [300, 310], '38 to 42% sooner'],
  ['level', [490, 495], 'no sooner or later'],
  ['level', [505, 620], 'no sooner or later'],
  ['worse', [600, 610, 2000], '15 to 22% later'],
]) {
  t.test(`views of ${after.join(', ')} ms against 500 and 520 are told as ${words}`, async (t) => {
    const pages = [{ ...same, after: view(after[0]), speed: speedOf([500, 520], after) }];
    t.match(printTimes({ pages }), `paints ${words}: `);
    t.match(reportOf({ pages }, new Date()), `<header class="${tone}">`);
  });
}

t.test("the site's own time turns no noise into a gain", async (t) => {
  const speed = speedOf([1000, 1010, 1020, 1030], [850, 1050, 1100, 1120]);
  const page = { ...same, before: view(1000), after: view(850), speed, siteMs: 400 };
  t.match(printTimes({ pages: [page] }), /no sooner or later: .*first visit\.\n$/);
  const pageCache = { stored: true, answerMs: 0 };
  t.match(printTimes({ pages: [{ ...page, pageCache }] }), 'it is 21 to 41% sooner.');
});

t.test('a blank page is left out of the average', async (t) => {
  const { verdict, elements, steps, sheets, scripts } = same;
  const looks = { verdict, elements, steps, sheets, scripts, differences: [], causes: [] };
  const blank = { ...looks, url: 'https://site.test/b', untimed: 'It is blank at the origin.' };
  t.match(
    printTimes({ pages: [blank, same] }),
    /It is blank.*40% sooner: 300 ms instead of 500 ms, on a/s,
  );
});
