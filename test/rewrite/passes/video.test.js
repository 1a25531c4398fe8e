import t from 'tap';
import { rewriteHtml } from '../../../dist/index.js';
import { fixtures, page, rewrite, style } from './fixture.js';

const sizes = {
  '/v.mp4': { width: 360, height: 640 },
  '/same.jpg': { width: 720, height: 1280 },
  '/wide.jpg': { width: 640, height: 360 },
  '/slow.mp4': 'pending',
};
const media = (url) => sizes[url.pathname] ?? 'no-size';
const core = style('.wp-block-video video{width:100%}');
const block = (rest) => `<figure class="wp-block-video"><video ${rest}></video></figure>`;
const [size, css] = ['width="360" height="640"', 'aspect-ratio:360/640;height:auto'];
const src = 'src="/v.mp4"';
const left = (rest, head = core) => ({ input: [head, block(rest)] });
const sized = (rest, head = core) => ({
  ...left(rest, head),
  output: [head, block(`${size} style="${css}" ${rest}`)],
});
const themed = (rules) => core + style(`video{${rules}}`);

fixtures(
  { only: ['video'], media },
  {
    'a video gets its size and ratio': sized(`controls ${src}`),
    'a start time is no part of its file': sized('src="/v.mp4#t=1"'),
    'its own style comes last': {
      ...left(`${src} style='font-family:"a"'`),
      output: [core, block(`${size} ${src} style="${css};font-family:&#34;a&#34;"`)],
    },
    'one with a width is left alone': left(`${src} width="100"`),
    'so is one with a height in its style': left(`${src} style="height:10px"`),
    'so is one that cannot be read': left('src="/other.mp4"'),
    'so is one that does not load': left(`${src} preload="none"`),
    'so is one outside a Video block': {
      input: [core, `<div class="wp-block-video"></div><video ${src}></video>`],
    },
    'a poster of the same shape is no obstacle': sized(`${src} poster="/same.jpg" preload="none"`),
    'one of another shape is': left(`${src} poster="/wide.jpg"`),
    'so is one that cannot be read as a poster': left(`${src} poster="/other.jpg"`),
    'so is a larger one where no CSS sets the width': left(`${src} poster="/same.jpg"`, ''),
    "a theme's height is not overridden": left(src, themed('height:50vh')),
    "nor a theme's ratio": left(src, themed('aspect-ratio:16/9')),
    'a border would count towards the ratio': left(src, themed('border:1px solid')),
    'a reset changes nothing': sized(
      src,
      themed('padding:0;border:0;height:auto;border-radius:4px'),
    ),
    'a limit on the height holds under a declared width': sized(src, themed('max-height:80vh')),
    'but would no longer scale a natural width': left(src, style('video{max-height:80vh}')),
    'a policy may forbid style attributes': {
      ...left(src),
      policies: ["style-src 'unsafe-inline'; style-src-attr 'none'"],
    },
    'a nonce forbids them too': {
      ...left(src),
      policies: ["default-src 'unsafe-inline' 'nonce-a'"],
    },
    'a policy may allow them alone': {
      ...sized(src, ''),
      policies: ["style-src 'self'; style-src-attr 'unsafe-inline'"],
    },
  },
);

t.test('a size that is on its way makes the page pending', async (t) => {
  t.ok((await rewrite(page(['', block('src="/slow.mp4"')]), { media })).pending);
});

t.test('a page asks for 16 videos at most, and for no script', async (t) => {
  const asked = [];
  const body = block('src="/v.php"') + block(src).repeat(20);
  await rewrite(page(['', body]), { media: (url) => (asked.push(url.pathname), 'no-size') });
  t.strictSame(asked, Array(16).fill('/v.mp4'));
});

t.test('rewriteHtml leaves videos alone, and asks no loader for them', async (t) => {
  const html = page(['', block(src)]);
  const load = (url) => void t.fail(url.href);
  const options = { url: 'https://site.test/', loadSheet: load, loadScript: load };
  t.equal((await rewriteHtml(html, options)).html, html);
});
