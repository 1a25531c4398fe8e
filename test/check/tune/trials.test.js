import t from 'tap';
import { imagesTrial, trustTrial } from '../../../dist/check/tune/trials.js';
import { link, page, rewrite } from '../../rewrite/passes/rewriting.js';

const padding = `/*${'padding '.repeat(8000)}*/`;
const root = "document.documentElement.setAttribute('class', innerWidth > 0 ? 'dark' : '');";
const beside = "document.currentScript.after(document.createElement('script'));";
const watch = 'new MutationObserver(() => {}).observe(document, { subtree: true });';

for (const [name, code, isTried, before = ''] of [
  ['measures', 'window.width = window.innerWidth;', true],
  ['sets the root', root, true],
  ['sets the root and redirects', `${root}if (localStorage.de) location.href = '/de/';`, false],
  ['stands beside itself and watches', beside + watch, false],
  ['sets the root and runs text', `${root}eval(window.a);`, false],
  ['is too long to be read through', `${watch}var a = [${'1,'.repeat(200_000)}];`, false],
  ['redirects through another', `${root}go();`, false, "function go() { location.href = '/de/'; }"],
]) {
  t.test(`trust in a script that ${name} is ${isTried ? '' : 'not '}tried`, async (t) => {
    const html = page([`${link('/a.css')}<script>${before}</script><script src="/a.js"></script>`]);
    const explain = async ({ 'move.trust': trust = [] } = {}) => [
      await rewrite(html, {
        sheets: { '/a.css': 'p{top:0}' },
        scripts: { '/a.js': code + padding },
        settings: { move: { trust } },
      }),
    ];
    t.equal(Boolean(await trustTrial(await explain(), explain)), isTried);
  });
}

t.test('images have to be a tenth smaller in all, and every page is timed', async (t) => {
  const image = (url, sentBytes) => ({ url, bytes: 1000, sentBytes });
  t.equal(imagesTrial([[], []]), undefined);
  t.equal(imagesTrial([[image('a', 820)], [image('a', 820), image('b', 1000)]]), undefined);
  t.same(imagesTrial([[], [], [image('a', 500)]]).pages, [2, 0, 1]);
});
