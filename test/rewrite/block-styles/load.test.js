import { join } from 'node:path';
import t from 'tap';
import { loadBlockStyles } from '../../../dist/rewrite/block-styles/load.js';

async function load(t, { folder, theme }) {
  const text =
    typeof theme === 'object' && !Buffer.isBuffer(theme)
      ? JSON.stringify(theme, null, '\t')
      : theme;
  const directory = t.testdir({ styles: folder ?? {}, 'theme.json': text ?? '' });
  const settings = theme
    ? { themeJson: join(directory, 'theme.json') }
    : { folder: join(directory, 'styles') };
  const warnings = [];
  const styles = await loadBlockStyles(settings, (message) => warnings.push(message));
  return { styles, warnings, css: styles.map(({ css }) => css).join('') };
}
const blocks = (all) => ({ theme: { version: 3, styles: { blocks: all } } });
const quote = (style) => blocks({ 'core/quote': style });
const own = (selector) => `:root :where(.wp-block-quote${selector})`;

t.test('a folder gives blocks, then variations, and names what it does not use', async (t) => {
  const core = {
    button: { 'Pill.CSS': 'b { top: 0 }' },
    'quote.css': 'q { top: 0 }',
    'quote.min.css': 'q{}',
  };
  const { styles, warnings } = await load(t, {
    folder: { core, 'stray.css': 'a{}', '._a.css': '}' },
  });
  t.match(styles, [
    { block: 'core/quote', variation: undefined, css: 'q{top:0}' },
    { block: 'core/button', variation: 'pill', css: 'b{top:0}' },
  ]);
  t.match(warnings, [/quote.min.css is not used/, /stray.css is not used/]);
  t.equal(warnings.length, 2);
});

const css = '/* é */\nq::after {\n  content: "é</style>";\n}\n';
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
for (const [name, save] of Object.entries({
  'a byte-order mark': (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'UTF-16': utf16,
  'big-endian UTF-16': (text) => utf16(text).swap16(),
})) {
  for (const [kind, files] of Object.entries({
    sheet: { folder: { core: { 'quote.css': save(css) } } },
    'theme.json': {
      theme: save(JSON.stringify(quote({ css: 'content:"é</style>"' }).theme, null, '\t')),
    },
  })) {
    t.test(`a ${kind} saved with ${name} reads the same`, async (t) => {
      t.match((await load(t, files)).css, '{content:"\\e9 </\\73 tyle>"');
    });
  }
}

for (const [text, message] of [
  ['a {\n top: 0;\n', /line 1: This \{ is not closed/],
  ['a {}\n}', /line 2: This \} closes nothing/],
  ['a {\n top: calc(1px;\n}', /line 2: This calc\( is not closed/],
  ['a {\n content: "a;\n}', /line 2: A string/],
  ['a {}\n/* open', /line 2: A string, comment/],
  ['a {\n top 0;\n}', /line 2: A declaration is written/],
  ['a {\n top: 0\n left: 0\n}', /line 3: A semicolon is missing/],
  ['// note\na {}', /line 1: This is not CSS/],
  ['a {};\nb {}', /line 1: This ; would void/],
  ['a {\n color: red\n b {}\n}', /line 2: A semicolon is missing after/],
  ['a {\n top:\u00a00\n}', /line 2: This line has a no-break space/],
  ['top: 0;', /line 1: This stands outside any rule/],
  ['a {\n background: url(a.png)\n}', /line 2: .* has to start with \//],
  ['@import "/a.css";', /line 1: @import is not supported/],
  [Buffer.from('a{}\na{content:"é"}', 'latin1'), /line 2: This is not UTF-8/],
]) {
  t.test(`a faulty sheet stops the start: ${message.source}`, (t) =>
    t.rejects(
      load(t, { folder: { core: { 'quote.css': text } } }),
      new RegExp(`quote.css, ${message.source}`),
    ),
  );
}

t.test('sound CSS of every shape is no fault', async (t) => {
  const sound = `@layer a, b; @media (width > 1px) { a:hover { --x: a:b; filter: progid:a.b(c=1); top: 0; &:focus, b:hover { top: 0 } } }
    @font-face { src: url(/a.woff2), url("https://site.test/a") } a[b="}"] { mask: url(#a); ; background: url(data:,a) }
    @keyframes a { 0% { top: 0 } }`;
  t.match((await load(t, { folder: { core: { 'quote.css': sound } } })).css, '@keyframes');
});

for (const [name, files, expected] of [
  [
    'presets become variables',
    quote({ color: { text: 'var:preset|color|vivid-red' }, spacing: { margin: 0 } }),
    `${own('')}{color:var(--wp--preset--color--vivid-red)}${own('')}{margin:0}`,
  ],
  [
    "a variation's class goes on the block, and its styles where the block's go",
    blocks({ 'core/button': { variations: { pill: { border: { radius: '9px' } } } } }),
    ':root :where(.wp-block-button.is-style-pill .wp-block-button__link){border-radius:9px}',
  ],
  [
    'a group of styles may go to an element inside',
    blocks({ 'core/image': { border: { width: '1px' } }, 'my/card': { shadow: 'none' } }),
    ':root :where(.wp-block-image img){border-width:1px}:root :where(.wp-block-my-card){box-shadow:none}',
  ],
  [
    'states follow the styles of their element',
    quote({ elements: { cite: { ':hover': { shadow: 'b' }, shadow: 'a' } } }),
    `${own(' cite')}{box-shadow:a}${own(' cite:hover')}{box-shadow:b}`,
  ],
  [
    'states take the order of WordPress',
    quote({ ':hover': { shadow: 'b' }, ':visited': { shadow: 'a' } }),
    `${own(':visited')}{box-shadow:a}${own(':hover')}{box-shadow:b}`,
  ],
  [
    "a first selector is joined to the block's",
    quote({ css: '.a:hover{top:0}' }),
    `${own('.a:hover')}{top:0}`,
  ],
  [
    '& stands for the block',
    quote({ css: 'top:0 & a,&:is(.a,.b)::after{content:"&,"} @media print{left:0;b{top:0}}' }),
    `${own('')}{top:0}${own(' a')},${own(':is(.a,.b)')}::after{content:"&,"}@media print{${own('')}{left:0}${own(' b')}{top:0}}`,
  ],
]) {
  t.test(`in theme.json, ${name}`, async (t) => {
    const { css, warnings } = await load(t, files);
    t.equal(css.replaceAll(';}', '}'), expected);
    t.strictSame(warnings, []);
  });
}

t.test('each part of theme.json that is not supported is named', async (t) => {
  const { theme } = quote({
    color: { text: { ref: 'styles.color.text' }, background: 'red' },
    spacing: { blockGap: '1px' },
    elements: { constructor: {} },
    variations: { a: { blocks: {} } },
  });
  const { css, warnings } = await load(t, {
    theme: { settings: {}, styles: { color: {}, ...theme.styles } },
  });
  t.equal(css.replaceAll(';}', '}'), `${own('')}{background-color:red}`);
  const inQuote = ['color.text', 'spacing.blockGap', 'elements.constructor', 'variations.a.blocks'];
  const named = [
    'settings',
    'styles.color',
    ...inQuote.map((path) => `styles.blocks.core/quote.${path}`),
  ];
  t.match(warnings, [`theme.json: not supported, and left out: ${named.join(', ')}.`]);
});

for (const [files, message] of [
  [{ theme: '{\n"styles": {\n"a": 1\n"b": 2 }}' }, /line [34]: Not valid JSON/],
  [{ theme: '[]' }, /line 1: It must be an object/],
  [blocks({ button: {} }), /line 5, styles.blocks.button: A block is named NAMESPACE\/BLOCK/],
  [quote({ css: '& a { top: 0' }), /line 6, styles.blocks.core\/quote.css: This \{ is not closed/],
  [quote({ css: '} body { top: 0' }), /line 6, .*css: This \} closes nothing/],
  [
    quote({ background: { backgroundImage: { url: 'file:./a.jpg' } } }),
    /line 7, .*has to start with/,
  ],
  [quote({ shadow: 'a} body{top:0' }), /line 6, .*shadow: A value cannot hold/],
  [quote({ variations: { 'a b': {} } }), /line 7, .*A variation is named/],
]) {
  t.test(`a faulty theme.json stops the start: ${message.source}`, (t) =>
    t.rejects(load(t, files), new RegExp(`theme.json, ${message.source}`)),
  );
}
