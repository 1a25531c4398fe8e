import t from 'tap';
import { link, page, rewrite } from './rewriting.js';

const sizes = { '/wide.jpg': [1900, 600], '/tall.jpg': [600, 800] };
const media = ({ pathname }) => {
  const [width, height] = sizes[pathname] ?? [];
  return width ? { width, height } : 'no-size';
};

/** The rules of its boxes, without their marks. */
async function boxesFor(body, head = link('/a.css')) {
  const options = { only: ['inline', 'boxes'], media, sheets: { '/a.css': 'p{top:0}' } };
  const { html } = await rewrite(page([head, body]), options);
  const [, css] =
    /<style data-hoistway="boxes">@media \(scripting\)\{(.*)\}<\/style>/.exec(html) ?? [];
  return css?.replace(/:where\(.*?\)|aspect-ratio:.*?contain-intrinsic-size:/g, '');
}

const cases = {
  '<img src="/wide.jpg">': '{1900px 600px}',
  '<img src="/tall.jpg" srcset="/wide.jpg 2x">': '{950px calc(950px*600/1900)}',
  '<img srcset="/wide.jpg 1900w, /other.jpg 900w" sizes="(max-width: 900px) 100vw, 900px">':
    '{900px calc(900px*600/1900)}@media (max-width: 900px){{100vw calc(100vw*600/1900)}}',
  '<picture><source media="(max-width:767px)" srcset="/tall.jpg"><img src="/wide.jpg"></picture>':
    '{1900px 600px}@media (max-width:767px){{600px 800px}}',
  '<picture><source type="image/avif" srcset="/a.avif"><img src="/wide.jpg"></picture>':
    '{1900px 600px}',
  '<img src="/wide.jpg" width="19" height="6">': undefined,
  '<img srcset="/wide.jpg 1900w,/other.jpg 900w">': '{100vw calc(100vw*600/1900)}',
  '<img src="/missing.jpg">': undefined,
  '<img src="/tall.jpg" data-src="/wide.jpg">': undefined,
  '<img srcset="/wide.jpg 1900w" sizes="auto">': undefined,
  '<img srcset="/wide.jpg 1900w" sizes="(a){}b{c:(d) 10px">': undefined,
  '<picture><source media="print{}b{" srcset="/tall.jpg"><img src="/wide.jpg"></picture>':
    undefined,
};

for (const [body, rules] of Object.entries(cases))
  t.test(body, async (t) => t.equal(await boxesFor(body), rules));

t.test('an image far down gets no box, nor does a page that paints no sooner', async (t) => {
  t.equal(await boxesFor(`<p>${'Text. '.repeat(300)}</p><img src="/wide.jpg">`), undefined);
  t.equal(await boxesFor('<img src="/wide.jpg">', ''), undefined);
});
