import t from 'tap';
import { photograph } from '../../features/images/pictures.js';
import { picture } from '../../features/images/site.js';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { checked } from './support.js';

const viewport = '<meta name="viewport" content="width=device-width">';

t.test('a photo that a script fades in is what both sides are timed by', async (t) => {
  const reveal = 'setTimeout(() => (photo.style.opacity = 1), 1400 - performance.now())';
  const body = `<h1>Mug</h1><img id="photo" src="/a.jpg" width="400" height="400" style="opacity:0;transition:opacity .2s"><script>${reveal}</script>`;
  const files = {
    '/': page([viewport + link('/a.css'), body]),
    '/a.jpg': picture(await photograph(400, 400)),
  };
  const {
    pages: [{ before, after, speed, images }],
  } = await checked(t, files, [], { HOISTWAY_CONVERT_ENABLED: 'true' });
  t.ok(Math.min(before.lcp, after.lcp) >= 1400, 'neither is the heading', { before, after });
  t.equal(speed.verdict, 'same');
  t.match(images, [{ result: 'avif' }]);
});

t.test('a slide is timed from when its slider brings it into view', async (t) => {
  const start = 'setTimeout(() => (slider.style.height = "400px"), 1400 - performance.now())';
  const slide = '<img src="/a.jpg" width="400" height="400">';
  const body = `<h1>Mug</h1><div id="slider" style="height:0;overflow:hidden">${slide}</div><script>${start}</script>`;
  const { pages } = await checked(t, {
    '/': page([viewport + link('/a.css'), body]),
    '/a.jpg': picture(await photograph(400, 400)),
  });
  t.ok(Math.min(pages[0].before.lcp, pages[0].after.lcp) >= 1400, 'not from its arrival', pages[0]);
});
