import t from 'tap';
import { watchImageDelay } from '../../../dist/check/advice/image-delay.js';
import { Stage } from '../../../dist/check/browser/stage.js';
import { arrivalAt } from '../../check/site/arrival.js';
import { photograph } from '../../features/images/pictures.js';
import { picture } from '../../features/images/site.js';
import { page } from '../../rewrite/passes/rewriting.js';

const stage = await Stage.open({ browser: process.env.CHROMIUM, blockOtherHosts: true });
t.teardown(() => stage.close());
const photo = picture(await photograph(400, 400));

const head = `<meta name="viewport" content="width=device-width"><link rel="preload" as="image" href="/a.jpg">
<style>@keyframes wait { from, to { visibility: hidden } } .cover > img { position: absolute; inset: 0; width: 100%; height: 100%; object-fit: cover }</style>`;
const cover = (more = '') =>
  `<div class="cover" style="position:relative;height:400px"><img id="photo" src="/a.jpg" ${more}></div>`;
/** Runs the code a second after the first paint and the image's arrival. The load waits for the image's paint. */
const later = (code) => `<img src="/painted?wait" hidden><script>
const on = (type, use) => new PerformanceObserver((list) => list.getEntries().forEach(use)).observe({ type, buffered: true });
const arrived = new Promise((resolve) => on('resource', ({ name }) => name.endsWith('.jpg') && resolve()));
Promise.all([arrived, new Promise((resolve) => on('paint', resolve))]).then(() => setTimeout(() => { ${code} }, 1000));
on('largest-contentful-paint', ({ url }) => url && fetch('/painted'));
</script>`;

/** Answers a request with a query only once one without has come. */
function latch() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return ({ url }, response) => {
    if (!url.includes('?')) open();
    opened.then(() => response.end());
  };
}

for (const [cause, body] of Object.entries({
  script: cover('style="visibility:hidden"') + later("photo.style.visibility = ''"),
  animation: cover('style="animation:wait 99s"') + later('photo.getAnimations()[0].finish()'),
  added: later(`document.body.insertAdjacentHTML('beforeend', '${cover()}')`),
  // It is visible without scripts, but one before it holds the parser up.
  unparsed: `${later("fetch('/slow.js')")}<script src="/slow.js?wait"></script>${cover()}`,
})) {
  t.test(`a cover that is late for the cause "${cause}" is told so`, async (t) => {
    const arrival = await arrivalAt(t, {
      '/': page([head, `<h1>Mug</h1>${body}`]),
      '/a.jpg': photo,
      '/painted': latch(),
      '/slow.js': latch(),
    });
    const image = { url: `${arrival.url}a.jpg`, tag: 'img', className: '' };
    t.match(await watchImageDelay(stage, arrival, arrival.site.direct, image), { cause });
  });
}

t.test("a trial's images go through its own Hoistway, whatever the site's settings", async (t) => {
  const arrival = await arrivalAt(t, { '/': page(['', cover()]), '/a.jpg': photo });
  const { site, url } = arrival;
  const convert = { ...site.settings.convert, enabled: true };
  const target = await site.through({ ...site.settings, convert });
  const headers = await stage.visit(arrival, 'phone', { site, target }, async ({ tab }) => {
    const [image] = await Promise.all([tab.waitForResponse('**/a.jpg'), tab.goto(url.href)]);
    return image.headers();
  });
  t.match(headers['x-hoistway'], /image/);
});
