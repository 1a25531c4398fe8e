import { fixtures, link, style } from './fixture.js';

const named = (handle, css = 'p{margin:0}') => style(css, ` id="${handle}-inline-css"`);
const library = link('/library.css', ' id="wp-block-library-css"');
const theme = link('/a.css', ' id="theme-css"');
const [companion, classic, quote, quoteTheme, global, supports, custom] = [
  'wp-block-library',
  'classic-theme-styles',
  'wp-block-quote',
  'wp-block-quote-theme',
  'global-styles',
  'core-block-supports',
  'wp-block-custom-css',
].map((handle) => named(handle));
const P = '<p>x</p>';
const A = link('/a.css');
const red = style('p{color:red}');
const svg = `<svg>${style('p{color:blue}')}</svg>`;
const adder = `<script>document.head.append(document.createElement('style'))</script>`;
const csp = `<meta http-equiv="Content-Security-Policy" content="style-src 'self' 'unsafe-inline'">`;

fixtures(
  { only: ['hoist'], sheets: { '/a.css': 'p{color:red}', '/library.css': 'a{top:0}' } },
  {
    'late styles take the order of WordPress 6.9': {
      input: [
        library + companion + classic + theme,
        P + red + supports + global + quote + quoteTheme + custom,
      ],
      output: [
        library +
          quote +
          quoteTheme +
          companion +
          classic +
          global +
          theme +
          red +
          supports +
          custom,
        P,
      ],
    },
    'block styles follow a library that is inline, and global styles follow them': {
      input: [companion + theme, P + global + quote],
      output: [companion + quote + global + theme, P],
    },
    'the served order puts everything at the end of the head': {
      settings: { hoist: { order: 'served' } },
      input: [library + theme, P + global + quote],
      output: [library + theme + global + quote, P],
    },
    'so does a head without the library': { input: [theme, P + quote], output: [theme + quote, P] },
    'a footer link still wins over a style in an SVG': {
      input: ['', svg + link('/a.css', ' id="a-css"')],
      output: [
        '<link data-hoistway="copy" rel="stylesheet" href="/a.css">',
        svg + link('/a.css', ' id="a-css"'),
      ],
      reasons: ['in-content', 'cascade-order'],
    },
    'a style passes one that sets other properties': {
      input: ['', svg + supports],
      output: [supports, svg],
    },
    'a style in the content stays': {
      input: ['', `<div>${red}<h2>x</h2></div>`],
      reasons: ['in-content'],
    },
    'a style between two parts of the body leaves its position filled': {
      input: ['', P + red + P],
      output: [red, `${P}<template></template>${P}`],
    },
    'the last child does not change where a selector tests for it': {
      input: [style('body>:last-child{top:0}'), P + red],
      output: [style('body>:last-child{top:0}') + red, `${P}<template></template>`],
    },
    'a late style still wins over what a script adds to the head': {
      input: ['', P + adder + red],
      output: ['<style data-hoistway="copy">p{color:red}</style>', P + adder + red],
      reasons: ['script-order'],
    },
    'also where the script comes after it': {
      input: ['', P + red + adder],
      output: ['<style data-hoistway="copy">p{color:red}</style>', P + red + adder],
    },
    'layers are not named early by a copy': {
      input: ['', `<div>${style('@layer a{p{top:0}}')}${P}</div>${style('@layer b{p{top:1px}}')}`],
      reasons: ['in-content', 'layer-order'],
    },
    'a foreign sheet keeps its place, and what follows still wins over it': {
      input: ['', P + link('//other.test/x.css') + red],
      output: [
        '<style data-hoistway="copy">p{color:red}</style>',
        P + link('//other.test/x.css') + red,
      ],
    },
    'a style scoped to its parent stays': { input: ['', P + style('@scope{p{color:red}}')] },
    'inert styles and anchors stay': {
      input: [
        '',
        `${P}<noscript>${A}</noscript><template>${red}</template>${style('', ' id="x"')}`,
      ],
      reasons: ['inert', 'anchor'],
    },
    'nothing crosses a policy': {
      input: [library + csp, P + quote + red],
      output: [library + csp + style('p{color:red}'), P + quote],
      reasons: ['policy'],
    },
    'nothing crosses the base element': {
      input: [`${library}<base href="/b/">`, P + quote],
      reasons: ['base-url'],
    },
    'a hashed style moves byte for byte': {
      policies: ["style-src 'sha256-abc'"],
      input: ['', `${P}<STYLE media = 'screen' >p { top : 0 }</style >`],
      output: [`<STYLE media = 'screen' >p { top : 0 }</style >`, P],
    },
  },
);
