import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { integrityOf } from '../../../dist/digest.js';
import { startFiles } from '../../check/sites.js';
import { link, page, style } from '../../rewrite/passes/rewriting.js';
import { check, IN_SHELL, misread, script, scriptFile } from './support.js';

const unused = Array.from({ length: 3000 }, (_, n) => `.unused-${n}{top:${n}px}`).join('');
const text = `<p>${'Some text. '.repeat(60)}</p>`;

async function differencesOn(t, files, args = []) {
  const site = await startFiles(t, files);
  const { status, stdout, stderr } = await check(t, [site.url, '--json', ...args], IN_SHELL);
  t.equal(status, 1, 'it differs', { stderr });
  const { pages, mend } = JSON.parse(stdout);
  t.ok(mend.confirmed);
  return pages[0].differences;
}

/** WordPress's order puts the late rules before the theme's. */
const reordered = (late, theme, body) => ({
  '/': page([
    link('/library.css', ' id="wp-block-library-css"') + link('/theme.css'),
    body + style(late, ' id="wp-block-navigation-inline-css"'),
  ]),
  '/library.css': 'body{margin:0}',
  '/theme.css': theme,
});

t.test('a style that differs only in an open menu', async (t) => {
  const rules = (value) =>
    `.is-open a{letter-spacing:${value}px} li:hover b{word-spacing:${value}px}`;
  const body = `<nav class="wp-block-navigation">
    <button class="menu-toggle" onclick="drawer.className = 'is-open'">Menu</button>
    <div id="drawer"><a href="/">Home</a></div>
    <ul><li><a href="/">Shop</a><ul><li><a href="/"><b>Mugs</b></a></ul></ul></nav>`;
  const closed = '#drawer:not(.is-open), li:not(:hover) > ul{display:none}';
  const found = await differencesOn(t, reordered(rules(1), closed + rules(2), body));
  const where = (property) => found.find((one) => one.property === property).seen;
  t.match(where('letter-spacing'), [{ width: 'phone', moment: 'after a click on "Menu"' }]);
  t.match(where('word-spacing'), [{ width: 'desktop', moment: 'over "Shop"' }]);
});

t.test('a click handler that throws, on an element named by --click', async (t) => {
  const files = {
    '/': page([link('/small.css'), `<div class="card">Card</div>${script('/card.js')}`]),
    '/small.css': 'p{margin:0}',
    '/card.js': misread(`document.querySelector('.card').addEventListener('click', () => {
      document.styleSheets[0].href.length;
    });`),
  };
  t.match(await differencesOn(t, files, ['--click', '.card']), [
    {
      kind: 'console',
      message: /null/,
      pass: 'inline',
      seen: [{ moment: 'after a click on .card' }],
    },
  ]);
});

t.test('a wrongly trusted script that runs before the one it tests for', async (t) => {
  const asker = "window.hasLib = 'probe' in window && probe()";
  const files = {
    '/': page([script('/lib.js'), `${text}<script>${asker}</script>`]),
    '/lib.js': scriptFile(`window.probe = () => {
      document.head.append(Object.assign(document.createElement('script'), { src: '/extra.js' }));
      fetch('/seen?at=' + Date.now());
      return true;
    };`),
    '/extra.js': scriptFile(''),
    '/seen': '',
  };
  const config = join(
    t.testdir({ 'trust.yaml': `move: {trust: [${integrityOf(asker)}]}` }),
    'trust.yaml',
  );
  const found = await differencesOn(t, files, ['--config', config]);
  const told = (kind) => found.find((one) => one.kind === kind);
  t.match(told('global'), { message: 'hasLib is false, and at the origin true', pass: 'move' });
  t.match(told('script').message, /extra\.js runs never, and at the origin once/);
  t.match(told('request').message, /^GET .*\/seen is sent only without Hoistway/);
});

t.test('a flash at first paint', async (t) => {
  const found = await differencesOn(t, {
    '/': page([script('/head.js') + link('/big.css'), `<form><input name=children>${text}</form>`]),
    '/head.js': misread("document.documentElement.className = 'dark'"),
    '/big.css': `${unused}.dark p{color:white}`,
  });
  t.match(found[0], { label: 'p', property: 'color', expected: 'rgb(255, 255, 255)' });
  t.ok(found.every(({ seen }) => seen.every(({ moment }) => moment === 'first paint')));
});

t.test('differences are told by cause, and the printed settings mend them all', async (t) => {
  const quotes = '<blockquote class="wp-block-navigation"><p>Quoted</p></blockquote>'.repeat(3);
  const site = await startFiles(t, {
    ...reordered('blockquote{color:red}', 'blockquote{color:blue}', quotes),
    '/b': page([link('/theme.css', ' id="theme-css"'), `<p>B</p>${script('/b.js')}`]),
    '/b.js': misread("if (!document.styleSheets[0].href) fetch('/missing?key=private')"),
  });
  const urls = [site.url, `${site.url}/b`];
  const report = join(t.testdir(), 'report.html');
  const { status, stdout } = await check(t, [...urls, '--report', report], IN_SHELL);
  t.equal(status, 1);
  t.match(
    stdout,
    `/ is changed by the hoist pass, in 6 elements:
  blockquote.wp-block-navigation and 2 more
    color: rgb(255, 0, 0) → rgb(0, 0, 255)  (phone and desktop; first paint and after load)
  To avoid it, set  hoist.order: served
`,
  );
  t.match(stdout, `${site.url}/missing failed: 404`);
  t.notMatch(stdout, 'private');
  const [, ...pictures] = /class="pair.*?base64,(.*?)".*?base64,(.*?)"/s.exec(
    readFileSync(report, 'utf8'),
  );
  t.not(...pictures, 'the report has a picture of each side');

  const [, yaml] = /compared again under them:\n\n(.*?)\n\n/s.exec(stdout);
  t.equal(yaml, 'hoist:\n  order: served\nexclude: [theme]');
  const config = join(t.testdir({ 'mend.yaml': yaml }), 'mend.yaml');
  t.equal((await check(t, [...urls, '--config', config], IN_SHELL)).status, 0);
});
