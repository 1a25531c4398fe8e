import t from 'tap';
import { page, rewrite } from './rewriting.js';

async function preloaded(body) {
  const { html } = await rewrite(page(['', body]), { only: ['image'] });
  return /as="image" href="([^"]*)"/.exec(html)?.[1];
}
const hero = (rest, script = "hero.data('images')") =>
  `<section class="hero" ${rest}><h1>Title</h1></section><script>${script}</script>`;
const slides = String.raw`data-images='["http:\/\/site.test\/a.jpg","http:\/\/site.test\/b.jpg"]'`;

t.test('the first picture that a script puts behind the top section is preloaded', async (t) => {
  t.equal(await preloaded(hero(slides)), 'http://site.test/a.jpg');
});

t.test('but not one that it may never fetch', async (t) => {
  t.equal(await preloaded(hero(`${slides} data-mobile="/c.jpg"`)), undefined);
  t.equal(await preloaded(hero(slides, 'other()')), undefined);
  t.equal(await preloaded(hero('data-images="https://other.test/a.jpg"')), undefined);
});

t.test('a lazy slide without a size is the one guess', async (t) => {
  const slide = '<div class="slide"><img src="/slide.jpg" loading="lazy"></div>';
  t.equal(await preloaded(`${slide}<img src="/a.jpg" width="800" height="500">`), '/slide.jpg');
});
