import t from 'tap';
import { link, page, rewrite } from './passes/fixture.js';

const hints = async (head, options) => (await rewrite(page([head]), options)).hints.early;

t.test('what still blocks gets a hint, and nothing else does', async (t) => {
  const head = [
    link('/large.css?ver=1'),
    link('/private.css'),
    link('/inlined.css'),
    link('/print.css', ' media="print"'),
    link('/cors.css', ' crossorigin'),
    link('https://fonts.test/css?family=A'),
    link('https://fonts.test/css?family=B'),
    '<script src="//js.test/a.js"></script><script async src="//ads.test/a.js"></script>',
  ].join('');
  const sheets = { '/inlined.css': 'a{}', '/large.css': 'a{top:0}'.repeat(9000) };
  t.same(await hints(head, { only: ['inline'], sheets }), [
    '</large.css?ver=1>; rel=preload; as=style',
    '<https://fonts.test>; rel=preconnect',
    '<http://js.test>; rel=preconnect',
  ]);
  t.same(await hints(head, { settings: { hints: { enabled: false } } }), []);
});

t.test("no header preloads a file that would take another encoding than the page's", async (t) => {
  const options = { only: [], sheets: { '/a.css': 'a{}' } };
  t.equal((await hints(link('/a.css'), options)).length, 1);
  const contentType = 'text/html; charset=windows-1252';
  t.same(await hints(link('/a.css'), { ...options, contentType }), []);
});

t.test('a URL stays inside its brackets', async (t) => {
  const options = { only: [], sheets: { '/a%3E;%C3%A9.css': 'a{}' } };
  t.same(await hints(link('/a>;&#10;é.css'), options), [
    '</a%3E;%C3%A9.css>; rel=preload; as=style',
  ]);
});

t.test("the image comes first, and the page's own header preloads nothing else", async (t) => {
  const rules = Array.from({ length: 400 }, (_, n) => `.absent-${n}{top:0}`).join('');
  const files = { sheets: { '/big.css': rules }, scripts: { '/lib.js': 'window.lib = {}' } };
  const head = `${link('/big.css')}<script src="/lib.js"></script>`;
  const hintsWith = async (more) => {
    const image = `<img src="/a.jpg" width="900" height="600"${more}><p>x</p>`;
    return (await rewrite(page([head, image]), files)).hints;
  };
  const behind = [
    '</lib.js>; rel=preload; as=script; fetchpriority=low',
    '</big.css>; rel=preload; as=style; fetchpriority=low',
  ];
  const image = '</a.jpg>; rel=preload; as=image; fetchpriority=high';
  t.hasStrict(await hintsWith(''), { early: [image, ...behind] });
  t.strictSame((await hintsWith('')).final, [image]);
  const sized = await hintsWith(' srcset="/a.jpg 900w, /b.jpg 300w"');
  t.strictSame([sized.early, sized.final], [behind, []]);
});

t.test('nothing is fetched ahead of a meta element that sets the referrer policy', async (t) => {
  const meta = '<meta name="Referrer" content="no-referrer">';
  const image = '<img src="/a.jpg" width="900" height="600"><p>x</p>';
  const sheets = { '/a.css': 'p{top:0}' };
  for (const head of [meta + link('/a.css'), link('/a.css') + meta]) {
    const { html, hints } = await rewrite(page([head, image]), { sheets });
    t.match(html, /name="Referrer".*rel="preload"/);
    t.strictSame(hints, { early: [], final: [], fonts: [], unusedHosts: [] });
  }
  t.notMatch((await rewrite(page(['', meta + image]))).html, 'preload');
});
