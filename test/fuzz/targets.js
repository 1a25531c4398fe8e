/** Properties that must hold for any input. A short seeded run is a test; `run.js` goes on for long. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parse } from 'parse5';
import { flatRules, mergeRules, printRules } from '../../dist/css/merge.js';
import { parseNow } from '../../dist/css/read.js';
import { atOnce } from '../../dist/steps.js';
import { subsetOf } from '../../dist/css/subset.js';
import { scanPage } from '../../dist/html/scan.js';
import { compareWithParse5 } from '../html/oracle.js';
import { hostilePage, sloppyPage } from '../html/pages.js';
import { link, rewrite, style } from '../rewrite/passes/rewriting.js';

const anyText = fc.string({ unit: 'binary', maxLength: 3 });

/** Inserts, deletes and repeats at random places. */
function mutated(base, insertions) {
  const change = fc.tuple(fc.nat(), fc.nat(4), insertions, fc.constantFrom(1, 1, 1, 1, 2, 300));
  return fc.tuple(base, fc.array(change, { maxLength: 5 })).map(([text, changes]) =>
    changes.reduce((result, [place, cut, insertion, times]) => {
      const at = place % (result.length + 1);
      return result.slice(0, at) + insertion.repeat(times) + result.slice(at + cut);
    }, text),
  );
}

const RULES = [
  '@import "b.css" layer(l) print;',
  '@layer a,b;@layer{p{top:0}}',
  '@media (min-width:1px){.a>b:is(.c,#d),p{margin:0 auto!important}}',
  '@font-face{src:url(../f.woff2) format("woff2")}',
  '@keyframes k{to{top:1px}}.z{animation:k}',
  '.wp-container-1,.x\\:y[a="b"]{--v:{a:url(b)};&:not(&) p{content:"é\\2605"}}',
  '.wp-block-a{background:image-set("a.png" 1x)}/* c */',
  'p{top:0}',
];
const PUNCTUATION = [
  ...'{}()[];:,"\'\\/*@&#.<>!- \n\0',
  '/*',
  '*/',
  'url(',
  '</style',
  '-->',
  ':is(',
];
const css = mutated(
  fc.array(fc.constantFrom(...RULES), { maxLength: 6 }).map((rules) => rules.join('')),
  fc.oneof(fc.constantFrom(...PUNCTUATION), anyText),
);

const MARKUP = [
  link('/a.css', ' id="wp-block-library-css"'),
  link('/b.css'),
  link('/c.css'),
  style('.wp-container-1{top:0}'),
  style('p{top:0}', ' id="wp-block-a-inline-css"'),
  '<meta charset=utf-8><meta property="og:a"><base href="/b/">',
  '<script src="/a.js"></script>',
  '<script>window._wpemojiSettings = {}</script>',
  '<script type="module" id="@wordpress/block-library/a-js-module"></script>',
];
const page = fc.oneof(sloppyPage, hostilePage);
const bulk = `.wp-block-z{content:"${'x'.repeat(300)}"}p{top:1px}`;
const location = { sheet: new URL('http://site.test/t/a.css'), page: new URL('http://site.test/') };

function classesOf({ attrs = [], childNodes = [], content }) {
  const value = attrs.find(({ name }) => name === 'class')?.value ?? '';
  const own = value.replace(/[A-Z]/g, (letter) => letter.toLowerCase()).split(/[\t\n\f\r ]/);
  return [
    ...own.map((name) => `.${name}`),
    ...(content ? [content] : childNodes).flatMap(classesOf),
  ];
}

export const targets = {
  css: fc.property(css, fc.boolean(), (text, ascii) => {
    const sheet = parseNow(text.toWellFormed(), { location, ascii });
    if (!sheet) return;
    assert.doesNotMatch(sheet.text, ascii ? /<\/style|[^\0-\x7f]/i : /<\/style/i);
    // Whatever it ends in, a rule that is joined to it is still a rule of its own.
    const joined = parseNow(`${sheet.text}#end{}`, { ascii });
    assert.ok(!joined || joined.text.slice(joined.rules.at(-1).start) === '#end{}');
    const subset = atOnce(
      subsetOf(sheet, (name) => name.length % 2 === 0, { shared: [], light: true }),
    );
    assert.ok(subset.length <= sheet.text.length);
    printRules(mergeRules(flatRules(sheet) ?? []));
  }),

  html: fc.asyncProperty(
    mutated(page, fc.oneof(fc.constantFrom(...MARKUP), fc.constantFrom(...'<>/"\'=&!- '), anyText)),
    fc.constantFrom(0, 50, 40_000),
    async (text, budget) => {
      if (/^[\t\n -~]*$/.test(text)) compareWithParse5(text);
      const sheets = { '/a.css': bulk, '/b.css': bulk, '/c.css': 'b{top:0}' };
      const { reason, output } = await rewrite(text, { sheets, settings: { inline: { budget } } });
      if (reason) return;
      // No tag or class is lost or made up. An id may go with a repeated style.
      const content = (bytes) =>
        [...(scanPage(bytes, 'text/html; charset=utf-8').names ?? ['declined'])]
          .filter((name) => !/^(link|style|script|noscript|template|#.*)$/s.test(name))
          .sort();
      const after = content(output);
      if (after[0] === 'declined') return;
      // The scanner also counts a repeated class attribute, which browsers ignore and a copy drops.
      const real = classesOf(parse(text));
      const counts = (name) => after.includes(name) || name[0] !== '.' || real.includes(name);
      assert.deepEqual(after, content(Buffer.from(text)).filter(counts));
    },
  ),
};
