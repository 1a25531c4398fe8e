import { tokenize } from '@csstools/css-tokenizer';
import fc from 'fast-check';
import t from 'tap';
import { parseNow, readSheetFile } from '../../dist/css/read.js';

const page = new URL('https://site.test/post/');
const at = (href) => ({ sheet: new URL(href, page), page });
const read = (css, href = '/t/css/a.css') => parseNow(css, { location: at(href), ascii: false });

function table(name, rows, run = (css) => read(css)?.text) {
  t.test(name, async (t) => {
    for (const [input, ...rest] of rows) t.equal(run(input), rest.length ? rest[0] : input, input);
  });
}

table('minifying removes comments and spare white space', [
  [
    '/* c */ a  >  b , c d {\n color : red ; top: calc( 1px + 2px ) }',
    'a>b,c d{color:red;top:calc(1px + 2px)}',
  ],
  ['a :hover { a: b }', 'a :hover{a:b}'],
  ['a { b :hover { c : d } }', 'a{b :hover{c:d}}'],
  [
    '@media  screen  and (min-width: 1px) { a { b : c } }',
    '@media screen and (min-width: 1px){a{b:c}}',
  ],
  ['a/**/b{margin:1px/**/2px}'],
  ['.a\\31/**/ b{}', '.a\\31  b{}'],
  ['[a~ =b]{}'],
  ['<!-- a{} -->', 'a{}'],
  ['@charset "utf-8";a{}', 'a{}'],
]);

table('everything else is kept as written', [
  ['a{content:"$& \\2605";*zoom:1;height:100vh;height:100dvh;top:0.50px;color:#FFFFFF\\9}'],
  ['a{&:hover{b:c}@media (x){d:e}}@unknown foo{bar:baz}'],
  ['a{--x:{ a : b };--y:1 ,  2;--z: ;}'],
  ['a{}}b{}'],
  ['a{};b{}'],
  ['a{}@import "late.css";'],
]);

table('nothing closes a style element', [
  ['a{content:"</style></STYLE>"}', 'a{content:"</\\73 tyle></\\53 TYLE>"}'],
  ['a{--x:b /*</style>*/ c}', 'a{--x:b /*</\\73 tyle>*/ c}'],
]);

table('the end of a file is written out, or the sheet is refused', [
  ['@media x{a{b:c', '@media x{a{b:c}}'],
  ['a{}/* open', 'a{}'],
  ['a{}b', 'a{}'],
  ['@layer a', '@layer a;'],
  ['a{b:"open', undefined],
  ['a{b:"line\nc:d}', undefined],
  ['a{b:calc(1', undefined],
  ['a{b:url(x', undefined],
  ['a{b:c\\', undefined],
  ['a:odd{}@import "x.css";', undefined],
  ['a{'.repeat(65), undefined],
]);

table('URLs are rebased', [
  ['a{b:url(../f.woff2?#iefix)}', 'a{b:url(/t/f.woff2?#iefix)}'],
  [`a{b:URL( 'x y.png' )}`, 'a{b:URL("/t/css/x%20y.png")}'],
  ['a{b:url(x\\(.png)}', 'a{b:url("/t/css/x(.png")}'],
  ['@import "b.css" screen;', '@import "/t/css/b.css" screen;'],
  [
    'a{b:image-set("x.avif" type("image/avif"))}',
    'a{b:image-set("/t/css/x.avif" type("image/avif"))}',
  ],
  ['a{b:url(#id);c:url();d:url("");e:url("data:image/svg+xml,<a b=\'url(x)\'/>");content:"x.png"}'],
  ['@namespace svg url(ns);a{--x:url(i.png)}'],
]);

table(
  'a sheet on another host keeps its URLs there',
  [['a{b:url(/i.png);c:url(i.png)}', 'a{b:url(//cdn.test/i.png);c:url(//cdn.test/t/i.png)}']],
  (css) => read(css, 'https://cdn.test/t/a.css').text,
);

t.test('a huge embedded font comes through whole', async (t) => {
  const css = `a{b:url(data:font/woff;base64,${'Ab+/'.repeat(9000)}==);c:"base64,${'A'.repeat(30_000)}"}`;
  t.equal(read(css).text, css);
  t.equal(read(css).embedded.length, 1);
});

t.test('a file is decoded by its mark, header, rule, then the page', async (t) => {
  const text = async (bytes, contentType, encoding) => {
    const sheet = await readSheetFile({ bytes, contentType }, at('/a.css'), encoding);
    return sheet.text ?? sheet;
  };
  const latin = (css) => Buffer.from(css, 'latin1');
  t.equal(
    await text(Buffer.from('\ufeff.é{}', 'utf16le'), 'text/css;charset=koi8-r', 'utf-8'),
    '.é{}',
  );
  t.equal(
    await text(latin('@charset "utf-8";.é{}'), 'text/css; charset=ISO-8859-1', 'utf-8'),
    '.é{}',
  );
  t.equal(await text(latin('@charset "latin1";.é{}'), 'text/css', 'utf-8'), '.é{}');
  t.equal(await text(latin('.é,.\\é{}'), 'text/css', 'windows-1252'), '.\\e9 ,.\\e9 {}');
  t.equal(await text(latin('.é{}'), 'text/css', undefined), 'unknown-encoding');
  t.equal(await text(latin('/*é*/a{}'), 'text/css', undefined), 'a{}');
});

t.test('any text keeps its tokens, and reads the same again', async (t) => {
  const pieces = [
    'a',
    '.b',
    '#c',
    ' ',
    '\n',
    '/**/',
    '{',
    '}',
    ':',
    ';',
    ',',
    '>',
    '~',
    '=',
    '(',
    ')',
  ];
  pieces.push(
    '[',
    ']',
    '"s"',
    '\\31',
    '--v',
    '--',
    '1',
    '-',
    '+',
    '@media',
    'f(',
    '</style',
    '!',
    '*',
    '/',
  );
  const meaning = (css) =>
    tokenize({ css })
      .filter(
        ([type]) =>
          !['whitespace-token', 'comment', 'semicolon-token', 'CDC-token', 'EOF-token'].includes(
            type,
          ),
      )
      .map(([type, , , , data]) => `${type}:${data?.value}:${data?.unit}`);
  let readable = 0;
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 14 }), (parts) => {
      const css = `x{${parts.join('')};}y{}`;
      const text = read(css)?.text;
      if (text === undefined) return true;
      readable++;
      const [before, after] = [meaning(css), meaning(text)];
      // Where the rule ends early, what is left may be a selector without a block, which goes.
      const [whole, part] = parts.some((piece) => /[}*]/.test(piece))
        ? [after, before]
        : [before, after];
      const kept = whole.every((token, index) => token === part[index] || token.startsWith('}'));
      return kept && !/<\/style/i.test(text) && read(text).text === text;
    }),
    { seed: 1, numRuns: 5000 },
  );
  t.ok(readable > 1000);
});
