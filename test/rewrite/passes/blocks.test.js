import { parseNow } from '../../../dist/css/read.js';
import { blockLoader } from '../../../dist/rewrite/render/links.js';
import { fixtures, link, routed, style } from './fixture.js';

const bulk = `content:"${'x'.repeat(200)}"`;
const general = '.aligncenter{clear:both}';
const button = '.wp-block-button__link{top:0}.wp-block-button.is-open{top:1px}';
const navigation = '.wp-block-navigation-item.is-open{top:0}';
const gallery = `.wp-block-gallery{${bulk}}`;
const library = link('/style-rtl.css?ver=1&amp;x', ' id="wp-block-library-rtl-css"');
const cut = (css, missing) =>
  `${blockLoader}<style data-hoistway="blocks" id="wp-block-library-rtl-css" data-hoistway-href="/style-rtl.css?ver=1&#38;x" data-hoistway-missing="${missing}">${css}</style>`;
const hidden = (css) => style(css, ' id="wp-block-gallery-inline-css"');
const sheets = { '/style-rtl.css': general + button + navigation + gallery };
const file = { '/wp-includes/blocks/gallery/style.min.css': gallery };

fixtures(
  { only: ['blocks'], sheets },
  {
    'a page without blocks gets the general rules': {
      input: [library],
      output: [cut(general, 'button navigation-item gallery')],
    },
    'a part of a block brings all its rules, and a block those of its parts': {
      input: [library, '<a class="wp-block-button__link wp-block-navigation">x</a>'],
      output: [
        cut(general + button + navigation, 'gallery'),
        '<a class="wp-block-button__link wp-block-navigation">x</a>',
      ],
    },
    "a theme's own sheet is cut where much of it is for absent blocks": {
      sheets: { '/t.css': general + gallery.repeat(20), '/u.css': general.repeat(200) + gallery },
      input: [link('/t.css') + link('/u.css')],
      output: [
        `${blockLoader}<style data-hoistway="blocks" data-hoistway-href="/t.css" data-hoistway-missing="gallery">${general}</style>${link('/u.css')}`,
      ],
    },
    'keyframes stay where the page or another sheet uses them': {
      sheets: {
        '/style-rtl.css': `${gallery}.wp-block-gallery{animation:in1,out1,up1}@keyframes in1{}@keyframes out1{}@keyframes up1{}`,
        '/t.css': 'p{animation:1s in1}',
      },
      input: [library + link('/t.css'), '<p style="animation-name: up1">x</p>'],
      output: [
        cut('@keyframes in1{}@keyframes up1{}', 'gallery') + link('/t.css'),
        '<p style="animation-name: up1">x</p>',
      ],
    },
    'the keep list takes blocks and classes': {
      settings: { keep: ['core/button', '.wp-block-navigation'] },
      input: [library],
      output: [cut(general + button + navigation, 'gallery')],
    },
    'a block that an inline script names stays': {
      input: [library, '<script>add("wp-block-gallery")</script>'],
    },
    'nothing is dropped without leave to run a script': {
      policies: ["script-src 'self'"],
      input: [library],
      reasons: ['policy'],
    },
    'nothing is dropped under the router': {
      input: [library, routed('x')],
      reasons: ['router'],
    },
    'a sheet that cannot be read stays whole': {
      sheets: { '/style-rtl.css': `${gallery}a{b:"` },
      input: [library],
      reasons: ['malformed'],
    },
    'the link of a block that printed nothing goes': {
      sheets: { '/g.css': gallery },
      input: [link('/g.css', ' id="wp-block-gallery-css"')],
      output: [
        `${blockLoader}<style data-hoistway="blocks" id="wp-block-gallery-css" data-hoistway-href="/g.css" data-hoistway-missing="gallery"></style>`,
      ],
    },
    'its inlined style goes where the origin has the file, and what was added stays': {
      sheets: file,
      input: [hidden(`${gallery}\np{top:0}`)],
      output: [
        `${blockLoader}<style data-hoistway="blocks" id="wp-block-gallery-inline-css" data-hoistway-href="/wp-includes/blocks/gallery/style.min.css?ver=${parseNow(gallery, {}).hash}" data-hoistway-missing="gallery"></style><style data-hoistway="blocks">p{top:0}</style>`,
      ],
    },
    'but not where the file differs': {
      sheets: file,
      input: [hidden(`p{top:0}${gallery}`)],
      reasons: ['no-file'],
    },
    'or is missing': { input: [hidden(gallery)], reasons: ['no-file'] },
    'or where an import follows it': {
      sheets: file,
      input: [hidden(`${gallery}@import "/late.css";`)],
      reasons: ['imports'],
    },
    'keyframes stay where a sheet that was not read may use them': {
      sheets: { '/style-rtl.css': `${gallery}.wp-block-gallery{animation:in1}@keyframes in1{}` },
      input: [library + link('//other.test/')],
      output: [cut('@keyframes in1{}', 'gallery') + link('//other.test/')],
    },
  },
);
