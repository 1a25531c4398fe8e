import t from 'tap';
import { link, page, rewrite } from '../passes/fixture.js';

const hints = async (head, options) => (await rewrite(page([head]), options)).hints.final;

t.test('what still blocks gets a hint, and nothing else does', async (t) => {
  const head = [
    link('/private.css?ver=1'),
    link('/inlined.css'),
    link('/print.css', ' media="print"'),
    link('/cors.css', ' crossorigin'),
    link('https://fonts.test/css?family=A'),
    link('https://fonts.test/css?family=B'),
    '<script src="//js.test/a.js"></script><script async src="//ads.test/a.js"></script>',
  ].join('');
  t.same(await hints(head, { only: ['inline'], sheets: { '/inlined.css': 'a{}' } }), [
    '</private.css?ver=1>; rel=preload; as=style',
    '<https://fonts.test>; rel=preconnect',
    '<http://js.test>; rel=preconnect',
  ]);
  t.same(await hints(head, { settings: { hints: { enabled: false } } }), []);
});

t.test("no header preloads a file that would take another encoding than the page's", async (t) => {
  t.same(await hints(link('/a.css'), { contentType: 'text/html; charset=windows-1252' }), []);
});

t.test('a URL stays inside its brackets', async (t) => {
  t.same(await hints(link('/a>;&#10;é.css')), ['</a%3E;%C3%A9.css>; rel=preload; as=style']);
});

t.test('the image comes first, or the header names nothing that would overtake it', async (t) => {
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
  const all = ['</a.jpg>; rel=preload; as=image; fetchpriority=high', ...behind];
  t.strictSame(await hintsWith(''), { early: all, final: all });
  t.strictSame(await hintsWith(' srcset="/a.jpg 900w, /b.jpg 300w"'), { early: behind, final: [] });
  const gallery = await hintsWith(' srcset="/a.jpg 900w" style="opacity: 0;"');
  t.strictSame(gallery.final, behind, 'unless a script has to reveal it');
});
