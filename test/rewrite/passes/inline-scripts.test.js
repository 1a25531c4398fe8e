import t from 'tap';
import { fixtures, page, rewrite } from './fixture.js';

const NIGHT = 'document.documentElement.classList.add("night")';
const file = (rest = '') => `<script src="/night.js" id="night-js"${rest}></script>`;
const shared = { only: ['move', 'inlineScripts', 'inline'], scripts: { '/night.js': NIGHT } };

fixtures(shared, {
  'a script that stays is inlined, and its element can still be found': {
    input: [file()],
    output: [
      '<script type="hoistway" data-hoistway="idle" src="/night.js" id="night-js"></script>' +
        `<script data-hoistway="inline">${NIGHT}</script>`,
    ],
  },
});

t.test('it stays a file where a script, a policy or the owner could tell', async (t) => {
  const having = (text) => ({ scripts: { '/night.js': `${NIGHT};${text}` } });
  for (const [head, options] of [
    [file(), having('a = document.currentScript.src')],
    [file(), having('a = document.scripts[document.scripts.length - 1].src')],
    [file(), having('all = document.getElementsByTagName("script"); me = all[all.length - 1]')],
    [
      `<script>function base() { return document.currentScript.src }</script>${file()}`,
      having('base()'),
    ],
    [`${file()}<script>a = document.scripts[document.scripts.length - 2].src</script>`],
    [file(), having('import("./part.js")')],
    [file(), having('a = "</SCRIPT>"')],
    [file(), having('a = "<!--"')],
    [file(), { ...having('a = "é"'), contentType: 'text/html; charset=windows-1252' }],
    [file(' onload="a()"')],
    [file(' integrity="sha256-a"')],
    [file(), { policies: ["script-src 'self'"] }],
    [file(), { policies: ["script-src 'unsafe-inline'"] }],
    [`<script>new MutationObserver(a).observe(document, b)</script>${file()}`],
    [file(), { settings: { inlineScripts: { budget: 10 } } }],
    [file(), { settings: { inline: { budget: 0 } } }],
    [file(), { settings: { move: { exclude: ['night'] } } }],
    [file(), { only: ['inlineScripts', 'inline'] }],
    [`${file()}<script src="//other.test/a.js"></script>`],
  ]) {
    const html = page([head]);
    const result = await rewrite(html, { ...shared, ...options });
    t.equal(result.html, html, head + JSON.stringify(options));
  }
});
