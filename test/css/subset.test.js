import t from 'tap';
import { parseNow } from '../../dist/css/read.js';
import { atOnce } from '../../dist/steps.js';
import { subsetOf } from '../../dist/css/subset.js';

const names = new Set(['p', '.a', '.b', '#i', '.sm:x', '.é', '[class', '[b', '[type=t']);
const subset = (css) =>
  atOnce(subsetOf(parseNow(css, { ascii: false }), (name) => names.has(name)));

t.test('a selector is kept where the page has all that it needs', async (t) => {
  for (const selector of [
    'P.A#I',
    '.a>.b+p~*',
    '.z,.a',
    '.a:checked::before',
    '.a:not(:hover)',
    'p[type=t]',
    ':root.z[z] .a',
    '.a:not(.z)',
    '.a[class~=z][b="c,d"]',
    ':is(.z,.a) :where(p)',
    '.a:has(>.z,.b)',
    '.a:nth-child(2n of .z)',
    '.sm\\:x',
    '.\\61',
    '.é',
    'svg|z',
    '.z★',
    '.a:future(.z)',
    ':root',
  ]) {
    t.not(subset(`${selector}{top:0}`), '', selector);
  }
});

t.test('and dropped where it lacks one', async (t) => {
  for (const selector of [
    'div',
    '.a .z',
    '.a:hover',
    '.a:focus-visible',
    '.a[z]',
    'p[type=z]',
    '#a',
    '.y,.z',
    ':is(.y,.z) .a',
    '.a:has(.z)',
    ':where(:is(.z))',
    '.z:not(.a)',
  ]) {
    t.equal(subset(`${selector}{top:0}`), '', selector);
  }
});

t.test('a list loses only selectors that cannot have voided it', async (t) => {
  t.equal(subset('.z:before,.a,.y[b="c"],:is(.z,.y) p{top:0}'), '.a{top:0}');
  t.equal(subset('.z:future,.a,.y{top:0}'), '.z:future,.a{top:0}');
  for (const css of ['.z[b=",.y,"],.a{top:0}', '#z,.a{p{top:0}}']) t.equal(subset(css), css);
});

t.test('keyframes go with the only rules that use them', async (t) => {
  const [j, k, m, n] = ['j1', 'k1', 'm1', 'n1'].map((name) => `@keyframes ${name}{to{top:0}}`);
  const css = `.a{animation:j1}.z{animation:k1,m1}${j}${k}${m}${n}`;
  const kept = atOnce(
    subsetOf(parseNow(css, { ascii: false }), (name) => names.has(name), {
      shared: ['m1'],
    }),
  );
  t.equal(kept, `.a{animation:j1}${j}${m}${n}`);
});

t.test('at-rules keep what the kept rules need', async (t) => {
  const definitions = '@font-face{src:a}@keyframes k{from{top:0}}@property --p{inherits:false}';
  for (const [css, expected = css] of [
    [
      '@media x{.z{a:b}@supports y{.a{a:b}.z{a:b}}}@media y{.z{a:b}}',
      '@media x{@supports y{.a{a:b}}}',
    ],
    ['@layer a, b;@media x{@layer c{.z{a:b}}}', '@layer a, b;@media x{@layer c{}}'],
    [`${definitions}@unknown{.z{a:b}}@scope (.z){p{a:b}}`],
    ['.z{a:b}@import "late.css";', ''],
    ['@import "first.css";'],
    ['.z{.a{a:b}@media x{a:b}}.a{.z{a:b}}', '.a{.z{a:b}}'],
    ['.z{:not(&){a:b}}.z{@layer l{a:b}}'],
  ]) {
    t.equal(subset(css), expected);
  }
});
