// The sample site's static files, under the paths that WordPress would give them.

const blockLibrary = `/* Rules for every block, whether or not a page uses it. */
${Object.entries({
  audio: ['{ margin: 1.5em 0; }', 'audio { width: 100%; min-width: 18rem; }'],
  buttons: ['{ display: flex; flex-wrap: wrap; gap: 0.75em; }'],
  button__link: [
    '{ display: inline-block; padding: 0.6em 1.3em; background: #333; color: #fff; text-decoration: none; }',
  ],
  calendar: ['{ text-align: center; }', 'td { padding: 0.3em; border: 1px solid #ccc; }'],
  code: ['{ padding: 1em; overflow-x: auto; background: #eee; }'],
  columns: ['{ display: flex; flex-wrap: wrap; gap: 1.5em; }'],
  column: ['{ flex: 1 1 12em; min-width: 0; }'],
  cover: ['{ display: grid; place-items: center; min-height: 24em; background-size: cover; }'],
  gallery: ['{ display: grid; grid-template-columns: repeat(3, 1fr); gap: 1em; }'],
  image: ['{ margin: 1.5em 0; }', 'img { max-width: 100%; height: auto; }'],
  pullquote: ['{ padding: 2em 0; text-align: center; font-size: 1.5em; }'],
  search: ['{ display: flex; gap: 0.5em; }', 'input { flex: 1; padding: 0.5em; }'],
  separator: ['{ border: 0; border-top: 2px solid; }'],
  video: ['{ margin: 1.5em 0; }', 'video { width: 100%; }'],
})
  .flatMap(([block, rules]) => rules.map((rule) => `.wp-block-${block} ${rule}`))
  .join('\n')}
`;

// Like a real theme's, most of this sheet is for options and widgets that no page here uses.
const colourSchemes = Array.from({ length: 180 }, (_, index) => {
  const hue = index * 2;
  return `
.scheme-${hue} .site-header,
.scheme-${hue} .widget-banner {
  background-color: hsl(${hue} 45% 22%);
  border-color: hsl(${hue} 45% 35%);
}
.scheme-${hue} .widget a:hover,
.scheme-${hue} .entry-content a {
  color: hsl(${hue} 60% 32%);
  text-decoration-color: hsl(${hue} 60% 70%);
}`;
}).join('');

const theme = `/* Theme Name: Quayside */
:root { --ink: #1c2b33; --sea: #14505c; --rust: #b4451f; --paper: #faf7f1; --line: #e2dbcd; }
* { box-sizing: border-box; }
body { margin: 0; background: var(--paper); color: var(--ink); font: 1.125rem/1.65 Georgia, serif; }
a { color: var(--rust); }
h1, h2, h3 { line-height: 1.15; letter-spacing: -0.01em; }
.wrap { max-width: 54rem; margin: 0 auto; padding: 0 1.25rem; }
.site-header { padding: 1.75rem 0 3rem; background: var(--sea) url(images/waves.svg) repeat-x bottom; }
.site-header .wrap { display: flex; flex-wrap: wrap; gap: 0.5rem 2rem; align-items: baseline; justify-content: space-between; }
.site-header a { color: #fff; text-decoration: none; }
.site-title { margin: 0; font-size: 1.6rem; font-weight: 700; }
.menu { display: flex; gap: 1.5rem; margin: 0; padding: 0; list-style: none; font: 1rem system-ui, sans-serif; }
.menu a:hover, .current-menu-item a { border-bottom: 2px solid #f0b35a; }
.entry-title { margin: 2.5rem 0 1rem; font-size: clamp(2.1rem, 6vw, 3.25rem); }
.entry-content .wp-block-button__link { border-radius: 0.4rem; background: var(--rust); font: 600 1rem system-ui, sans-serif; }
.entry-content .wp-block-columns { margin: 2.5rem 0; }
.entry-content .wp-block-column { padding: 0 1.25rem; border: 1px solid var(--line); border-radius: 0.6rem; background: #fff; }
.entry-content .wp-block-separator { margin: 2.5rem 0; color: var(--line); }
.site-footer { margin-top: 4rem; padding: 1.5rem 0; border-top: 1px solid var(--line); font: 0.9rem system-ui, sans-serif; }
@media (max-width: 36rem) {
  body { font-size: 1rem; }
}
${colourSchemes}
`;

const notices = `/* Plugin Name: Notices */
.notice {
  margin: 2rem 0;
  padding: 0.9rem 1.25rem;
  border-left: 4px solid #f0b35a;
  background: #fdeed3;
}
`;

const print = `.menu, .site-footer, .notice { display: none; }
body { background: none; color: #000; }
`;

const table = `.wp-block-table { margin: 2em 0; overflow-x: auto; }
.wp-block-table table { width: 100%; border-collapse: collapse; }
.wp-block-table :is(th, td) { padding: 0.6em; border-bottom: 1px solid #d8d0c0; text-align: left; }
`;

const waves = `<svg xmlns="http://www.w3.org/2000/svg" width="64" height="16"><path d="M0 8q16-12 32 0t32 0v8H0z" fill="#faf7f1"/></svg>`;

export const files = new Map([
  ['/wp-includes/css/dist/block-library/style.css', blockLibrary],
  ['/wp-includes/blocks/table/style.css', table],
  ['/wp-content/plugins/notices/notices.css', notices],
  ['/wp-content/themes/quayside/style.css', theme],
  ['/wp-content/themes/quayside/print.css', print],
  ['/wp-content/themes/quayside/images/waves.svg', waves],
]);
