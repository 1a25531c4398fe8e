import { rewriteHtml } from 'hoistway';
import t from 'tap';
import { inlined, link, page } from '../rewrite/passes/rewriting.js';

const url = 'https://site.test/post/';
const html = page([
  link('../a.css') +
    link('https://cdn.test/b.css', ' media="print"') +
    link('/gone.css', ' media="print"'),
  '<p>é</p>',
]);

t.test('a page comes back rewritten, with the report of each sheet', async (t) => {
  const asked = [];
  const loadSheet = ({ href }) => (
    asked.push(href),
    href.endsWith('a.css') ? 'p::after { content: "é" }' : undefined
  );
  const result = await rewriteHtml(html, { url, loadSheet });
  t.equal(result.html, html.replace(link('../a.css'), inlined('p::after{content:"é"}')));
  t.strictSame(asked, ['https://site.test/a.css', 'https://site.test/gone.css']);
  t.match(result.report, {
    changes: { inline: 1 },
    sheets: [{ passes: ['inline'], bytes: 26 }, { reason: 'foreign' }, { reason: 'fetch-failed' }],
  });
});

t.test('scripts come from their own loader, and stay without one', async (t) => {
  const scripted = page([`${link('/a.css')}<script src="/a.js"></script>`]);
  const asked = [];
  const loader =
    (name, text) =>
    ({ pathname }) => (asked.push(`${name} ${pathname}`), text);
  const loadSheet = loader('sheet', 'p{top:0}');
  const { report } = await rewriteHtml(scripted, {
    url,
    loadSheet,
    loadScript: loader('script', 'var a'),
  });
  t.strictSame(asked, ['sheet /a.css', 'script /a.js']);
  t.match(report.scripts, [{ url: 'https://site.test/a.js', bytes: 5, passes: ['move'] }]);
  t.equal(
    (await rewriteHtml(scripted, { url, loadSheet })).report.scripts[0].reason,
    'fetch-failed',
  );
  await t.rejects(rewriteHtml(scripted, { url, loadSheet, loadScript: 1 }), /loadScript must be/);
});

t.test('without loadScript, small sheets are inlined beside a script in the head', async (t) => {
  const script = '<script src="/a.js"></script>';
  const options = { url, loadSheet: () => 'p{top:0}' };
  const result = await rewriteHtml(page([link('/a.css') + script]), options);
  t.match(result.html, inlined('p{top:0}'));
  t.match(result.html.split('</head>')[0], script);
  const weighed = { ...options, thrift: { enabled: true } };
  const { report } = await rewriteHtml(page([link('/a.css') + script]), weighed);
  t.equal(report.sheets[0].reason, 'no-gain');
});

t.test('a sheet that has changed is read again', async (t) => {
  for (const css of ['p{top:0}', 'p{top:1px}']) {
    t.match((await rewriteHtml(html, { url, loadSheet: () => css })).html, inlined(css));
  }
});

t.test('bytes keep their encoding', async (t) => {
  const contentType = 'text/html; charset=windows-1252';
  const loadSheet = () => 'p::after{content:"€"}';
  const result = await rewriteHtml(Buffer.from(html, 'latin1'), { url, loadSheet, contentType });
  t.match(result.html.toString('latin1'), /content:"\\0*20ac ?".*<p>é<\/p>/);
});

t.test('what cannot be rewritten comes back as it was, with the reason', async (t) => {
  const loadSheet = () => 'p{top:0}';
  t.match(await rewriteHtml('<p>a', { url, loadSheet }), {
    html: '<p>a',
    report: { reason: 'fragment' },
  });
  const strict = await rewriteHtml(html, {
    url,
    loadSheet,
    contentSecurityPolicy: "style-src 'self'",
  });
  t.equal(strict.html, html);
  t.equal(strict.report.sheets[0].reason, 'policy');
});

t.test('a wrong call is refused with its cause', async (t) => {
  const loadSheet = () => Promise.reject(new Error('No disk'));
  await t.rejects(rewriteHtml(html, { url, loadSheet }), /No disk/);
  await t.rejects(rewriteHtml(html, { url: '/post/', loadSheet }), /url must be the page's whole/);
  await t.rejects(rewriteHtml(html, { url }), /loadSheet must be a function/);
  await t.rejects(
    rewriteHtml(html, { url, loadSheet, inline: { budgte: 1 } }),
    /Did you mean inline.budget/,
  );
});
