import { createHash } from 'node:crypto';
import t from 'tap';
import { fixtures, inlined, link, page, rewrite, style } from './fixture.js';

const css = 'p { color: red }';
const small = 'p{color:red}';
const A = link('/a.css');
const digest = (algorithm, text) =>
  `${algorithm}-${createHash(algorithm).update(text).digest('base64')}`;
const og = '<meta property="og:title" content="x">';
const oembed = '<link rel="alternate" type="application/json+oembed" href="http://site.test/o">';
const variables = {
  '/set.css': ':root{--x:url(i.png)}',
  '/pass.css': ':root{--y:var(--x)}',
  '/use.css': 'p{background:var(--y)}',
};

fixtures(
  { only: ['inline'], sheets: { '/a.css': css, '/big.css': 'p{background:red;color:blue}' } },
  {
    'a sheet becomes a style in its slot, with its id and media': {
      input: [
        `<link rel='stylesheet' id='a-css' href='/a.css?ver=1' type='text/css' media='screen' />`,
      ],
      output: [inlined(small, " id='a-css' media='screen'")],
    },
    'the smallest go first, up to the budget': {
      settings: { inline: { budget: 30 } },
      input: [link('/big.css') + A],
      output: [link('/big.css') + inlined(small)],
      reasons: ['over-budget'],
    },
    'a budget of 0 turns it off': { settings: { inline: { budget: 0 } }, input: [A] },
    'a print sheet stays a link': { input: [link('/a.css', ' media="print"')], reasons: ['print'] },
    'a sheet for print and screen does not': {
      input: [link('/a.css', ' media="print, screen"')],
      output: [inlined(small, ' media="print, screen"')],
    },
    'a sheet that failed or is foreign stays a link': {
      input: [link('/missing.css') + link('https://other.test/a.css')],
      reasons: ['fetch-failed', 'foreign'],
    },
    'a link that a script names stays': {
      input: [`${link('/a.css', ' id="skin"')}<script>$('#skin').attr('href', x)</script>`],
      reasons: ['scripted'],
    },
    'alternate, titled and other types stay': {
      input: [
        `<link rel="alternate stylesheet" href="/a.css">${link('/a.css', ' type="text/less"')}`,
      ],
      reasons: ['switchable', 'inert'],
    },
    'a handle can be excluded': {
      settings: { exclude: ['my-*'] },
      input: [link('/a.css', ' id="my-plugin-rtl-css"')],
      reasons: ['excluded'],
    },
    'a matching integrity hash allows it': {
      input: [link('/a.css', ` integrity="${digest('sha384', css)}" crossorigin`)],
      output: [inlined(small)],
    },
    'only the strongest hash counts': {
      input: [link('/a.css', ` integrity="${digest('sha256', css)} ${digest('sha512', 'x')}"`)],
      reasons: ['integrity'],
    },
    'URLs resolve against the sheet, wherever the base points': {
      sheets: { '/t/css/a.css': 'p{top:url(../f.png)}' },
      input: ['<base href="/t/">' + link('css/a.css')],
      output: ['<base href="/t/">' + inlined('p{top:url(/t/f.png)}')],
    },
    'a base on another host keeps the link': {
      input: ['<base href="//other.test/">' + link('http://site.test/a.css')],
      reasons: ['base-url'],
    },
    'sheets that set, pass on or use a relative URL variable stay links': {
      sheets: variables,
      input: [link('/set.css') + link('/pass.css') + link('/use.css') + A],
      output: [link('/set.css') + link('/pass.css') + link('/use.css') + inlined(small)],
    },
    'so does the user of one set in an attribute': {
      sheets: variables,
      input: [link('/use.css'), '<p style="--y:url(&quot;i.png&quot;)">x</p>'],
      reasons: ['variable-url'],
    },
    'or in a style element': {
      sheets: variables,
      input: [link('/use.css') + style('p{--y:url(i.png)}')],
      reasons: ['variable-url'],
    },
    'and the user of an image variable that an unread sheet may set': {
      sheets: { ...variables, '/set.css': { reason: 'pending' } },
      input: [link('/set.css') + link('/use.css')],
      reasons: ['pending', 'variable-url'],
    },
    'a link that a script finds by its URL stays': {
      input: [`${A}<script>document.querySelector('link[href*="a.css"]').disabled = true</script>`],
      reasons: ['scripted'],
    },
    "a link that needs another host's CORS headers stays": {
      input: [link('//cdn.test/a.css', ' crossorigin')],
      reasons: ['fetch-mode'],
    },
    'every policy has to allow inline styles': {
      policies: ["style-src 'self' 'unsafe-inline'", "default-src 'self'"],
      input: [A],
      reasons: ['policy'],
    },
    'a link that the policy blocks is not brought to life': {
      policies: ["style-src 'unsafe-inline'"],
      input: [A],
      reasons: ['policy'],
    },
    'a nonce stays with the sheet that had it': {
      policies: ["style-src 'self' 'nonce-abc' 'unsafe-inline'"],
      input: [link('/a.css', ' nonce="abc"') + link('/big.css')],
      output: [inlined(small, ' nonce="abc"') + link('/big.css')],
    },
    'the charset and what previews read come before inlined CSS': {
      input: [`${A}${og}<meta charset="utf-8">${oembed}`],
      output: [`<meta charset="utf-8">${og}${oembed}${inlined(small)}`],
    },
  },
);

t.test('a page in another encoding keeps its bytes, and gets escapes', async (t) => {
  const shiftJis = Buffer.from([0x95, 0x5c]);
  const [before, after] = page([A, '<p>|</p>']).split('|');
  const { output } = await rewrite(
    Buffer.concat([Buffer.from(before), shiftJis, Buffer.from(after)]),
    {
      only: ['inline'],
      contentType: 'text/html; charset=shift_jis',
      sheets: { '/a.css': '\ufeffp:after{content:"★"}' },
    },
  );
  const expected = page([inlined('p:after{content:"\\2605 "}'), '<p>\x95\x5c</p>']);
  t.equal(output.toString('latin1'), expected);
});

t.test('a page with too many styles passes', async (t) => {
  t.equal((await rewrite(page([style('a{}').repeat(1001)]))).reason, 'too-many-styles');
});
