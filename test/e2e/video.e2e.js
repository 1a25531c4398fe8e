import { execFileSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import t from 'tap';
import { readVitals } from '../../dist/check/timing/vitals.js';
import { compareSnapshots } from '../../dist/check/compare/compare.js';
import { describeDifference } from './support/differences.js';
import { takeSnapshot } from '../../dist/check/browser/snapshot.js';
import { settle, VIEWPORTS } from './support/browser.js';
import { warm } from './support/hoistway.js';
import { THEMES } from './support/requirements.js';
import { startStack } from './support/stack.js';
import { requireProgram } from './wordpress/programs.js';

const { site, hoistway, browser } = await startStack(t);

const ffmpeg = (args) =>
  execFileSync(requireProgram('ffmpeg'), ['-v', 'error', ...args.split(' ')], { cwd: site.root });
const source = (size) => `-f lavfi -i testsrc2=size=${size}:duration=1`;
// As a phone records it: on its side, with the moov box after more film than the first range holds.
ffmpeg(`${source('640x360')} -pix_fmt yuv420p -crf 1 flat.mp4`);
const canRotate = !/^ffmpeg version n?[45]\./.test(ffmpeg('-version'));
ffmpeg(
  canRotate
    ? '-display_rotation 90 -i flat.mp4 -c copy tall.mp4'
    : '-i flat.mp4 -c copy -metadata:s:v rotate=90 tall.mp4',
);
ffmpeg(`${source('360x640')} -c:v libvpx -deadline realtime tall.webm`);
ffmpeg(`${source('720x1280')} -frames:v 1 tall.jpg`);
ffmpeg(`${source('640x360')} -frames:v 1 wide.jpg`);

function postWith(attributes) {
  const text = '<!-- wp:paragraph --><p>The doors open on every floor.</p><!-- /wp:paragraph -->';
  const video = `<figure class="wp-block-video"><video controls ${attributes}></video></figure>`;
  const content = `<!-- wp:video -->${video}<!-- /wp:video -->${text.repeat(12)}`;
  return `add_filter('the_content', fn() => '${content}', 1);`;
}

/** The video and its poster arrive well after the first paint. */
async function watch(base, viewport) {
  const page = await browser.newPage({ viewport });
  try {
    await page.route(/\/(tall|wide)\./, async (route) => {
      await page.waitForFunction(() => performance.getEntriesByName('first-contentful-paint')[0]);
      await setTimeout(300);
      await route.continue();
    });
    await page.goto(base + site.paths.blocks);
    await page.waitForFunction(() => document.querySelector('video').readyState > 0);
    await settle(page);
    const { cls } = await readVitals(page);
    const video = page.locator('video');
    const snapshot = await takeSnapshot(page);
    const size = () =>
      video.evaluate((one) =>
        [one.getBoundingClientRect()].flatMap(({ width, height }) => [width, height]),
      );
    const loaded = await size();
    await video.evaluate((one) => Object.assign(one, { muted: true }).play());
    await page.waitForFunction(() => document.querySelector('video').currentTime > 0.1);
    return { cls, snapshot, sizes: { loaded, playing: await size() } };
  } finally {
    await page.close();
  }
}

async function compare(t, theme, attributes, viewport) {
  await site.configure({ theme, php: postWith(attributes) });
  await warm(hoistway, site.paths.blocks);
  const direct = await watch(site.url, viewport);
  const proxied = await watch(hoistway.url, viewport);
  t.comment(
    `CLS ${direct.cls.toFixed(4)} at the origin, ${proxied.cls.toFixed(4)} through Hoistway`,
  );
  t.strictSame(proxied.sizes, direct.sizes, "it ends at the origin's size");
  t.strictSame(compareSnapshots(direct.snapshot, proxied.snapshot).map(describeDifference), []);
  return { direct, proxied };
}

// The block names no attachment, so WordPress 6.9 does not size it either.
for (const theme of [THEMES[0], THEMES[2]]) {
  for (const [what, attributes, width] of [
    ['a turned MP4', 'src="/tall.mp4"', 'phone'],
    ['a WebM', 'src="/tall.webm"', 'desktop'],
    ['a video with a poster', 'src="/tall.mp4" poster="/tall.jpg"', 'phone'],
  ]) {
    t.test(`${what} keeps its place in ${theme} at ${width} width`, async (t) => {
      const { direct, proxied } = await compare(t, theme, attributes, VIEWPORTS[width]);
      t.ok(proxied.cls < 0.01, 'nothing jumps through Hoistway');
      t.ok(direct.cls > 0.01, 'the origin jumps');
    });
  }

  t.test(`a poster of another shape has the origin's box in ${theme}`, async (t) => {
    await compare(t, theme, 'src="/tall.mp4" poster="/wide.jpg"', VIEWPORTS.phone);
  });
}
