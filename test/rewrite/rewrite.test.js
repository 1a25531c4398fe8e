import t from 'tap';
import { schema } from '../../dist/config/schema.js';
import { integrityOf } from '../../dist/digest.js';
import { readScript } from '../../dist/js/read.js';
import { describeSheet } from '../../dist/rewrite/describe.js';
import { stagesWith } from '../../dist/rewrite/passes/list.js';
import { mediaSizeOf } from '../../dist/rewrite/plan/gathered.js';
import { definePass } from '../../dist/rewrite/plan/pass.js';
import { rewritePage } from '../../dist/rewrite/rewrite.js';
import { link, page } from './passes/rewriting.js';

const url = new URL('http://site.test/');
const TEXT = `<p>${'Some text. '.repeat(40)}</p>`;
const NIGHT = 'document.documentElement.classList.add("night")';
const script = (name) => `<script src="/${name}.js"></script>`;
const fileOf = (text) => ({
  facts: readScript(text, 'classic'),
  size: text.length,
  digest: integrityOf(text),
  text,
});

const passOf = (name, rest) => definePass({ name, deed: `${name}ed`, *wishes() {}, ...rest });

/** Each of `featurePasses` is on, unless `own` says otherwise. */
async function rewrite(
  parts,
  { featurePasses = [], load = () => 'foreign', own, ...document } = {},
) {
  const settings = schema.parse({ origin: 'http://127.0.0.1:1' });
  for (const { name } of featurePasses) settings[name] = { enabled: true, ...own };
  const given = {
    bytes: Buffer.from(page(parts)),
    url,
    contentType: 'text/html; charset=utf-8',
    policies: [],
    ...document,
  };
  const result = await rewritePage(given, { load }, settings, { featurePasses });
  return { ...result, html: result.bytes?.toString() };
}

const adding = (name, at, runs) =>
  passOf(name, { runs, wishes: () => [{ additions: [{ at, markup: `<!--${name}-->` }] }] });

t.test("a feature's pass runs where it says, and by default at the end of finishing", async (t) => {
  const stages = stagesWith([
    passOf('early', { runs: { stage: 'arranging', before: 'dedupe' } }),
    passOf('late', { runs: { stage: 'moving' } }),
    passOf('plain'),
  ]);
  const names = (stage) => stage.map(({ name }) => name);
  t.same(names(stages.arranging).slice(0, 3), ['hoist', 'early', 'dedupe']);
  t.same(names(stages.moving), ['move', 'late']);
  t.equal(names(stages.finishing).at(-1), 'plain');
  t.same(names(stagesWith([]).moving), ['move'], 'and other sites do not get it');
  t.equal(describeSheet({ passes: ['early'] }), 'Earlyed.');
});

t.test("a feature's pass gets its own settings and the files that it names", async (t) => {
  const picture = new URL('/a.png', url);
  const sizing = passOf('sizing', {
    needs: { kind: 'media', knownFrom: 'markup', urls: () => [picture] },
    *wishes(plan, { name }) {
      const attributes = { [name]: `${mediaSizeOf(plan, picture).width}` };
      yield {
        element: [plan.page.boxes.at(-1), { kind: 'amended', amendments: [{ attributes }] }],
      };
    },
  });
  const options = {
    featurePasses: [sizing, { ...sizing, name: 'again' }],
    load: () => ({ width: 7 }),
  };
  const { html, changes } = await rewrite(['', '<hr>'], { ...options, own: { name: 'size' } });
  t.match(html, '<hr size="7" size="7">', 'two passes may amend one tag');
  t.strictSame(changes, { sizing: 1, again: 1 });
  const off = await rewrite(['', '<hr>'], { ...options, own: { enabled: false }, load: t.fail });
  t.equal(off.reason, 'nothing-to-do');
});

t.test('additions go to the top of the head, its opening or its end', async (t) => {
  const featurePasses = ['end', 'opening', 'top'].map((at) => adding(at, at));
  const [charset, sheet] = ['<meta charset="utf-8">', link('//other.test/a.css')];
  const { html } = await rewrite([`${charset}<link rel="icon">${sheet}`], { featurePasses });
  t.equal(html, page([`${charset}<!--top--><link rel="icon"><!--opening-->${sheet}<!--end-->`]));
});

t.test(
  'a view that is held back loads no file, and gets only the passes that measure',
  async (t) => {
    const parts = [link('/a.css') + script('a')];
    const [other, measure] = [
      adding('other', 'end'),
      adding('measure', 'end', { stage: 'measuring' }),
    ];
    const options = { isHeldBack: true, load: t.fail };
    const { html, changes } = await rewrite(parts, { ...options, featurePasses: [other, measure] });
    t.equal(html, page([`${parts[0]}<!--measure-->`]));
    t.strictSame(changes, { measure: 1 });
    t.equal((await rewrite(parts, { ...options, featurePasses: [other] })).reason, 'held-back');
  },
);

t.test('no file is loaded once deciding has begun, and each pass is heard once', async (t) => {
  for (const current of [NIGHT, `${NIGHT};`]) {
    const events = [];
    const first = passOf('first', {
      runs: { stage: 'arranging', before: 'hoist' },
      wishes: () => (events.push('decide'), []),
    });
    function load(_kind, _url, _encoding, maxAgeMs) {
      events.push(maxAgeMs === 0 ? 'confirm' : 'load');
      return fileOf(maxAgeMs === 0 ? current : NIGHT);
    }
    const { changes, pending } = await rewrite([script('night')], { featurePasses: [first], load });
    t.same(events, ['load', 'confirm', 'decide']);
    t.same([changes?.inlineScripts, pending], current === NIGHT ? [1, false] : [undefined, true]);
  }
});

t.test(
  'the origin confirms only the scripts that stay in the head and can be inlined',
  async (t) => {
    const texts = {
      '/night.js': NIGHT,
      '/lib.js': 'window.lib = {}',
      '/long.js': NIGHT + ' '.repeat(50_000),
    };
    for (const [head, body, expected] of [
      [script('lib'), TEXT, []],
      [script('night') + script('lib'), TEXT, ['/night.js']],
      [script('night') + script('long'), TEXT, []],
      [script('lib'), `<script>lib.start()</script>${TEXT}`, ['/lib.js']],
    ]) {
      const confirmed = [];
      function load(_kind, { pathname }, _encoding, maxAgeMs) {
        if (maxAgeMs === 0) confirmed.push(pathname);
        return fileOf(texts[pathname]);
      }
      const { changes } = await rewrite([head, body], { load });
      t.same(confirmed, expected, head);
      t.equal(changes?.inlineScripts ?? 0, expected.length);
    }
  },
);
