/** For generated sheets and pages, Chromium computes the same from less CSS. */
import fc from 'fast-check';
import t from 'tap';
import { flatRules, mergeRules, printRules } from '../../dist/css/merge.js';
import { parseNow } from '../../dist/css/read.js';
import { atOnce } from '../../dist/steps.js';
import { subsetOf } from '../../dist/css/subset.js';
import { scanPage } from '../../dist/html/scan.js';
import { startBrowser } from './support/browser.js';

const pick = (...values) => fc.constantFrom(...values);
const joined = (item, maxLength, glue = '', minLength = 1) =>
  fc.array(item, { minLength, maxLength }).map((items) => items.join(glue));
const shaped = (template, ...parts) => fc.tuple(...parts).map((values) => template(...values));

const name = pick('.a', '.b', '.c', '.d', '.\\61', '.x\\:y', '#i', 'p', 'div', 'b', 'tbody', '*');
const { selectors } = fc.letrec((tie) => ({
  suffix: fc.oneof(
    { maxDepth: 2 },
    pick('', '', '', '.a', '.e', ':first-child', '[id]', ':hover', ':unknown'),
    shaped((f, list) => `:${f}(${list})`, pick('is', 'where', 'not', 'has'), tie('selectors')),
  ),
  compound: shaped((first, suffix) => first + suffix, name, tie('suffix')),
  selector: pick(' ', ' > ', '+', ' ~ ', '/**/ ').chain((glue) => joined(tie('compound'), 2, glue)),
  selectors: joined(tie('selector'), 2, ' , '),
}));
const declaration = pick(
  ...['margin: 1px', 'margin-top:2px', 'margin-block-start:3px', 'margin:4px !important'],
  ...[
    'gap:1px',
    'row-gap:2px',
    'grid-gap:3px',
    'inset:1px',
    'top:2px',
    'width:9px',
    'inline-size:8px',
  ],
  ...['font:9px/2 serif', 'line-height:3', 'color:red', 'color:var(--v)', '--v: blue', 'color:odd'],
  'all:unset',
);
const plainRule = (list) => shaped((s, d) => `${s} { ${d} }`, list, joined(declaration, 2, ';'));
const wrapped = (rule, ...preludes) =>
  shaped((prelude, rules) => `${prelude}{${rules}}`, pick(...preludes), joined(rule, 2));
const conditions = ['@media (min-width:1px)', '@media print', '@supports (top:0)'];
const nested = shaped(
  (outer, inner) => `${outer}{top:5px;${inner}}`,
  selectors,
  plainRule(pick('& .a', '.b &', ':not(&)', '> p', '&.c', ':is(&, .d)')),
);
const anyRule = fc.oneof(plainRule(selectors), plainRule(selectors), nested);
const anySheet = joined(
  fc.oneof(anyRule, wrapped(anyRule, ...conditions, '@layer l', '@layer m'), pick('@layer m,l;')),
  10,
);
const generatedRule = plainRule(pick('.a', '.b', '.c', '.a > *', '.b p', '.a:unknown', '.a,.d'));
const generatedSheet = joined(
  fc.oneof(generatedRule, generatedRule, wrapped(generatedRule, ...conditions)),
  14,
  '',
  6,
);
const { element } = fc.letrec((tie) => ({
  element: shaped(
    (tag, attributes, children) => `<${tag} ${attributes}>${children}</${tag}>`,
    pick('div', 'div', 'p', 'b'),
    pick('', 'class=a', 'class="a b"', 'class="b c d"', 'class="x:y c"', 'id=i'),
    fc.oneof({ maxDepth: 3 }, pick('', '<table><tr><td></table>'), joined(tie('element'), 2)),
  ),
}));

const browser = await startBrowser();
t.teardown(() => browser.close());
const page = await browser.newPage();

function computesAlike(body, sheets) {
  return page.evaluate(
    ([html, both]) => {
      document.body.innerHTML = html;
      const properties = [
        'margin',
        'gap',
        'inset',
        'width',
        'font',
        'line-height',
        'color',
        'display',
      ];
      const [before, after] = both.map((css) => {
        document.head.innerHTML = `<style>${css}</style>`;
        return [document.body, ...document.body.querySelectorAll('*')]
          .map((node) => properties.map((property) => node.computedStyleMap().get(property)))
          .join();
      });
      return before === after;
    },
    [body, sheets],
  );
}

async function holds(t, sheets, shorten) {
  let shortened = 0;
  await fc.assert(
    fc.asyncProperty(sheets, joined(element, 3), (css, body) => {
      const sheet = parseNow(css, { ascii: false });
      const shorter = shorten(sheet, body);
      if (shorter.length < sheet.text.length) shortened++;
      return computesAlike(body, [css, shorter]);
    }),
    { seed: 3, numRuns: Number(process.env.RUNS ?? 600) },
  );
  t.ok(shortened > 200, `${shortened} sheets got shorter`);
}

t.test('a subset styles its page as the whole sheet does', (t) =>
  holds(t, anySheet, (sheet, body) => {
    const { names, attributeNames } = scanPage(
      Buffer.from(`<!doctype html><body>${body}`),
      'text/html',
    );
    const has = (wanted) => names.has(wanted) || attributeNames.has(wanted.replace(/^\[/, ''));
    return atOnce(subsetOf(sheet, (wanted) => !names || has(wanted)));
  }),
);

t.test('merged rules style any page as the originals do', (t) =>
  holds(t, generatedSheet, (sheet) => printRules(mergeRules(flatRules(sheet)))),
);
