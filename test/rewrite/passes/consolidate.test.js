import { fixtures, link, style } from './fixture.js';

const [one, two, three] = [1, 2, 3].map((n) => `.wp-container-${n}`);
const each = (...rules) => rules.map((css) => style(css)).join('');
const merged = (css) => `<style data-hoistway="consolidate">${css}</style>`;
const P = '<p>x</p>';
const mixed = `${one}{color:red}.x{top:0}.x{left:0}`;
const global = style('a{top:0}', ' id="global-styles-inline-css"');

fixtures(
  { only: ['hoist', 'consolidate'], sheets: { '/a.css': 'p{gap:0}' } },
  {
    'footer styles become one element, and equal rules combine': {
      input: ['', P + each(`${one} { gap: 0 }`, '.wp-elements-a a{color:red}', `${two}{gap:0}`)],
      output: [merged(`${one},${two}{gap:0}.wp-elements-a a{color:red}`), P],
    },
    'of repeated rules the last stays': {
      input: [each(`${one}{gap:0}`, `${two}{gap:1px}`, `${one}{gap:0}`)],
      output: [merged(`${two}{gap:1px}${one}{gap:0}`)],
    },
    'declarations of one selector merge, fallbacks included': {
      input: [each(`${one}{height:9vh;top:0}`, `${two}{color:red}`, `${one}{height:9dvh;top:0}`)],
      output: [merged(`${one}{height:9vh;height:9dvh;top:0}${two}{color:red}`)],
    },
    'nothing passes a rule that sets a longhand of the same property': {
      input: [each(`${one}{gap:0}`, `${two}{row-gap:1px}`, `${three}{gap:0}`)],
      output: [merged(`${one}{gap:0}${two}{row-gap:1px}${three}{gap:0}`)],
    },
    'rules combine only inside the same at-rules': {
      input: [each(`@media x{${one}{top:0}}`, `@media x{${two}{top:0}}`, `${three}{top:0}`)],
      output: [merged(`@media x{${one},${two}{top:0}}${three}{top:0}`)],
    },
    'a selector that a browser may refuse takes no other with it': {
      input: [each(`${one}:future{top:0}`, `${two}{top:0}`, `${three} :where(:not(.a)){top:0}`)],
      output: [merged(`${one}:future{top:0}${two},${three} :where(:not(.a)){top:0}`)],
    },
    'nothing merges across a sheet that competes or is unknown': {
      input: [
        each(`${one}{gap:0}`) +
          link('/a.css') +
          each(`${two}{gap:0}`) +
          link('//other.test/') +
          each(`${three}{top:0}`),
      ],
    },
    'custom CSS stays after the global styles': {
      input: [each(`${one}{gap:0}`) + global + each('.wp-custom-css-1{color:red}')],
    },
    'generated styles leave the content, and their places stay filled': {
      input: ['', `<div>${each(`${one}{gap:0}`)}${P}</div>`],
      output: [each(`${one}{gap:0}`), `<div><style data-hoistway="gap"></style>${P}</div>`],
    },
    'nothing is joined to an open URL, across a base or with other attributes': {
      input: [
        `${each(`${one}{top:url(a b`, `${two}{gap:0}`)}<base href="/b/">${each(`${three}{color:red}`)}${style(`${one}{left:0}`, ' class="x"')}`,
      ],
    },
    'other styles are not its business': { input: [each('.a{top:0}', '.b{top:0}')] },
    'nor is one that only begins with a generated rule': { input: [style(mixed)] },
    'the same CSS under the handle for block supports is, whatever page came before': {
      input: [style(mixed, ' id="core-block-supports-inline-css"')],
      output: [
        `<style data-hoistway="consolidate" id="core-block-supports-inline-css">${one}{color:red}.x{top:0;left:0}</style>`,
      ],
    },
    'hashed styles stay byte-exact': {
      policies: ["style-src 'sha256-a' 'sha256-b'"],
      input: [each(`${one}{gap:0}`, `${two}{gap:0}`)],
      reasons: ['policy', 'policy'],
    },
  },
);
