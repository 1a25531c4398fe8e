import { join } from 'node:path';
import { rewriteHtml } from 'hoistway';
import t from 'tap';
import { link, page, style } from './passes/rewriting.js';

const folder = t.testdir({
  core: {
    'button.css': 'a{top:1px}',
    'button-rtl.css': 'a{top:2px}',
    button: { 'pill.css': 'a{top:3px}' },
    paragraph: { 'pill.css': 'a{top:4px}' },
  },
  shop: { 'price.css': 'a{top:5px}' },
});
const rewrite = (parts, options) =>
  rewriteHtml(page(parts), {
    url: 'http://site.test/',
    loadSheet: () => 'b{left:0}',
    blockStyles: { folder },
    ...options,
  });
const added = async (...args) =>
  [...(await rewrite(...args)).html.matchAll(/top:(\d)px/g)].map(([, digit]) => digit).join('');
const button = (more = '') => `<div class="wp-block-button${more}"></div>`;

t.test(
  'a style is added only where its block is, and a variation only on that block',
  async (t) => {
    for (const [body, expected, options] of [
      ['<div class="wp-block-buttons"></div>', ''],
      [button(), '1'],
      [`<div class=rtl>${button()}</div>`, '2'],
      [button(' is-style-pill'), '13'],
      [button(' is-style-pillow') + '<div class="wp-block-image is-style-pill"></div>', '1'],
      ['<h2 class="is-style-pill">a</h2><p>a</p>', ''],
      ['<h2 class="is-style-pill">a</h2><p class="is-style-pill">a</p>', '4'],
      ['<b class="wp-block-shop-price">a</b>', '5'],
      ['<hr>', '13', { keep: ['core/button'] }],
      [button(' is-style-pill'), '3', { exclude: ['hoistway-core-button'] }],
    ]) {
      t.equal(await added(['', body], options), expected, body);
    }
  },
);

const named = (handle, css = `.${handle}{left:0}`) => style(css, ` id="${handle}-inline-css"`);
const library = link('/library.css', ' id="wp-block-library-css"');
const core = named('wp-block-button') + named('global-styles');
const custom = named('wp-block-custom-css', '.wp-custom-css-1{top:0}');

for (const [name, head, foot] of [
  ['in the head', library + core + custom, ''],
  ['in the footer', library, core + custom],
  ['on either side', library + named('wp-block-button'), named('global-styles') + custom],
]) {
  for (const hoist of [{}, { order: 'served' }, { enabled: false }]) {
    t.test(
      `it is between core's styles and custom CSS ${name}, with ${JSON.stringify(hoist)}`,
      async (t) => {
        const { html, report } = await rewrite([head, button() + foot], { hoist });
        t.match(
          html,
          /"wp-block-button-inline.*"global-styles.*"hoistway-core-button-css".*wp-custom-css-1/,
        );
        t.equal(report.changes.blockStyles, 1);
        t.ok(report.sheets.some(({ handle }) => handle === 'hoistway-core-button'));
        t.equal(
          html.indexOf('hoistway-core') < html.indexOf('<body'),
          hoist.enabled !== false || !foot,
        );
      },
    );
  }
}

t.test("under a policy it takes the page's nonce, or stays out", async (t) => {
  const contentSecurityPolicy = "style-src 'nonce-abc'";
  const { html } = await rewrite([style('b{left:0}', ' nonce="abc"'), button()], {
    contentSecurityPolicy,
  });
  t.match(html, 'id="hoistway-core-button-css" nonce="abc">');
  t.equal(await added(['', button()], { contentSecurityPolicy }), '');
});

t.test("theme.json's selectors have the specificity of the site's own", async (t) => {
  const theme = { styles: { blocks: { 'core/button': { shadow: 'none' } } } };
  const themeJson = join(t.testdir({ 'theme.json': JSON.stringify(theme) }), 'theme.json');
  for (const [presets, selector] of [
    ['body{--a:1}', '>.wp-block-button .wp-block-button__link{'],
    [':root{--a:1}', '>:root :where(.wp-block-button .wp-block-button__link){'],
  ]) {
    const parts = [named('global-styles', presets), button()];
    t.match((await rewrite(parts, { blockStyles: { themeJson } })).html, selector);
  }
});
