import t from 'tap';
import { holdsOf } from '../../../dist/check/advice/holds.js';
import { schema } from '../../../dist/config/schema.js';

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

function holds(own, seen = {}, { settings, ...more } = {}) {
  return holdsOf(
    { ...page, ...own },
    {
      settings: schema.parse({ origin: 'http://a', ...settings }),
      vitals: [vitals, { ...vitals, ...seen }],
      siteMs: 0,
      ...more,
    },
  );
}

t.test('a page at the floor waits for nothing', async (t) => {
  t.strictSame(holds({}, {}, { siteMs: 20 }), []);
});

t.test('the blocker that holds the others is named, with its reason and a mend', async (t) => {
  const scripts = [{ url: 'https://cdn.test/a.js?key=secret', reason: 'foreign' }];
  const sheets = ['/a.css', '/b.css'].map((path) => ({ url: at(path), reason: 'no-gain' }));
  const blocking = {
    blockingScripts: [scripts[0].url],
    blockingSheets: sheets.map(({ url }) => url),
  };
  t.match(holds({ scripts, sheets }, blocking, { siteMs: 600 }), [
    {
      what: 'cdn.test: https://cdn.test/a.js?…',
      files: 3,
      why: /another host/,
      advice: /on the site itself/,
    },
    { what: 'The server', why: /600 ms/, advice: /page cache/ },
  ]);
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
  const found = holds({ scripts: [slider], sheets }, blocking);
  t.match(found, [
    { what: 'slider: slider-js', files: 2, costMs: 400, advice: /hoistway tune/ },
    { what: 'builder: s0, s1, s2 and 11 more', files: 14, costMs: 250 },
  ]);
  t.same([found.length, found[1].why.split('font-display').length], [2, 2]);
});

const adviceOnScript = (script, settings) =>
  holds({ scripts: [script] }, { blockingScripts: [script.url] }, { settings })[0].advice;

t.test('of the settings for another host, only those that are lacking are advised', async (t) => {
  const advice = (host, remote) =>
    adviceOnScript({ url: `https://${host}/a.js`, reason: 'foreign' }, { remote });
  t.match(advice('cdn.test', {}), 'set remote.enabled and add cdn.test to remote.hosts, or');
  t.match(advice('unpkg.com', {}), 'Either set remote.enabled, or');
  t.match(advice('cdn.test', { enabled: true }), /no payment.*either add cdn\.test to/);
  t.notMatch(advice('consent.cookiebot.com', {}), 'remote');
  t.match(advice('unpkg.com', { enabled: true }), /^Check again without --block-other-hosts/);
});

t.test('tune is advised only for a script that it would try', async (t) => {
  const script = { url: at('/a.js'), reason: 'measures', hash: 'sha256-a' };
  t.match(adviceOnScript(script), 'hoistway tune');
  t.match(adviceOnScript({ ...script, risky: true }), 'in the footer');
  t.match(adviceOnScript({ ...script, id: 'cookie-notice-js' }), 'in the footer');
  t.match(adviceOnScript(script, { move: { enabled: false } }), 'in the footer');
});

t.test('the page cache is advised only where it is off and would answer', async (t) => {
  const advice = (own, more) => holds(own, {}, { siteMs: 600, ...more })[0]?.advice;
  const cookies = [{ name: 'PHPSESSID' }];
  t.equal(advice({ pageCacheIfOn: { stored: true } }), 'Turn on the page cache.');
  t.equal(advice({ pageCache: { stored: true } }), undefined);
  for (const field of ['pageCache', 'pageCacheIfOn']) {
    const refused = (detail) => advice({ [field]: { stored: false, detail, cookies } });
    t.match(refused('set-cookie'), /^The page cache can spare that only once PHPSESSID no longer/);
    t.match(refused('forbidden'), /^Make it quicker at the server/);
  }
  t.match(advice({ pageCacheIfOn: { stored: true, differs: true } }), /^Make it quicker/);
  t.notMatch(advice({}), /Turn on|hints/);
  t.match(advice({}, { wouldHint: true }), 'hints.early');
});

t.test('the owner is not asked to trim what Hoistway has inlined', async (t) => {
  const heavy = { ...vitals, htmlBytes: 50_000 };
  t.same(holds({}, heavy), []);
  t.match(holds({}, {}, { vitals: [heavy, heavy] }), [{ what: 'The HTML' }]);
});
