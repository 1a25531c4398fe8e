import { join } from 'node:path';
import t from 'tap';
import { startFiles } from '../../check/sites.js';
import { photograph } from '../../features/images/pictures.js';
import { picture } from '../../features/images/site.js';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { answer } from '../../support/servers.js';
import { check } from './support.js';

const viewport = '<meta name="viewport" content="width=device-width">';
async function checked(t, files, args = [], env = {}) {
  const site = await startFiles(t, { '/a.css': 'img{max-width:100%}', ...files });
  const { stdout, ...rest } = await check(t, [site.url, '--json', ...args], env);
  return { ...rest, ...JSON.parse(stdout) };
}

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

t.test(
  'a blank page gets a warning and no times, and hooks are not dropped silently',
  async (t) => {
    const hook = "export const transform = (page) => page.appendToBody('Added');";
    const env = { HOISTWAY_HOOKS_MODULES: join(t.testdir({ 'hook.mjs': hook }), 'hook.mjs') };
    const files = { '/': page([link('/a.css'), '']) };
    const without = await checked(t, files, [], env);
    t.match(without, {
      status: 0,
      speed: undefined,
      stderr: /hooks were not run.*--hooks/,
      notes: [/hooks/],
      pages: [{ untimed: /blank at the origin/, before: undefined }],
    });
    t.match(await checked(t, files, ['--hooks'], env), {
      status: 1,
      pages: [{ causes: [{ pass: 'hooks' }] }],
    });
  },
);

t.test('the page cache is tried, and a page that differs by visitor is found', async (t) => {
  const greeting = (req, res) =>
    answer(
      page(['', `<p>${req.headers['accept-language']?.startsWith('de') ? 'Hallo' : 'Hello'}</p>`]),
    )(req, res);
  const found = await checked(t, { '/': greeting }, [], { HOISTWAY_PAGE_CACHE_ENABLED: 'true' });
  t.match(found, {
    status: 1,
    pages: [
      {
        pageCache: { stored: true, differs: true },
        causes: [{ setting: 'pageCache.enabled: false' }],
      },
    ],
  });
});
