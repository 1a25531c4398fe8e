import t from 'tap';
import { holdsOf } from '../../../dist/check/timing/holds.js';

const at = (path) => `https://site.test${path}`;
const page = { url: at('/'), sheets: [], scripts: [] };
const vitals = {
  fcp: 500,
  lcp: 500,
  htmlBytes: 9000,
  blockingSheets: [],
  blockingScripts: [],
  waits: {},
};

t.test('a page at the floor waits for nothing', async (t) => {
  t.strictSame(holdsOf(page, vitals, 20), []);
});

t.test('the blocker that holds the others is named, with its reason and a mend', async (t) => {
  const scripts = [{ url: 'https://cdn.test/a.js?key=secret', reason: 'foreign' }];
  const sheets = ['/a.css', '/b.css'].map((path) => ({ url: at(path), reason: 'no-gain' }));
  const blocking = {
    blockingScripts: [scripts[0].url],
    blockingSheets: sheets.map(({ url }) => url),
  };
  t.match(holdsOf({ ...page, scripts, sheets }, { ...vitals, ...blocking }, 600), [
    {
      what: 'cdn.test: https://cdn.test/a.js?…',
      files: 3,
      why: /another host/,
      advice: /on the site itself/,
    },
    { what: 'The server', why: /600 ms/, advice: /page cache/ },
  ]);
});

t.test('a late image is told from a heavy one and from a hidden one', async (t) => {
  const why = (asked, arrived) => {
    const largestImage = { url: at('/a.jpg'), bytes: 300_000, asked, arrived };
    return holdsOf(page, { ...vitals, lcp: 1500, largestImage }, 0)[0].why;
  };
  t.match(why(900, 1480), /learns of it late/);
  t.match(why(460, 1480), /293.0 KiB/);
  t.match(why(460, 700), /reveals it/);
});

t.test('causes are grouped by plugin, each told once, the costliest first', async (t) => {
  const of = (plugin, file) => at(`/wp-content/plugins/${plugin}/${file}`);
  const slider = {
    url: of('slider', 'a.js'),
    id: 'slider-js',
    reason: 'measures',
    hash: 'sha256-a',
  };
  const sheet = (plugin, n, more) => ({
    kind: 'link',
    url: of(plugin, `${n}.css`),
    handle: `s${n}`,
    ...more,
  });
  const sheets = [
    ...Array.from({ length: 14 }, (_, n) => sheet('builder', n, { reason: 'optional-font' })),
    sheet('forms', 20, { reason: 'no-gain', cause: { script: 'slider-js' } }),
  ];
  const waits = { [slider.url]: 400, [sheets[3].url]: 250 };
  const blocking = {
    blockingScripts: [slider.url],
    blockingSheets: sheets.map(({ url }) => url),
    waits,
  };
  const holds = holdsOf({ ...page, scripts: [slider], sheets }, { ...vitals, ...blocking }, 0);
  t.match(holds, [
    { what: 'slider: slider-js', files: 2, costMs: 400, advice: /hoistway tune/ },
    { what: 'builder: s0, s1, s2 and 11 more', files: 14, costMs: 250 },
  ]);
  t.same([holds.length, holds[1].why.split('font-display').length], [2, 2]);
});
