// Converted, resized and boxed images, in each engine. A frame stands for a phone's screen.
import { text } from 'node:stream/consumers';
import t from 'tap';
import { photograph, scene } from '../../../features/images/pictures.js';
import { picture, settled } from '../../../features/images/site.js';
import { answer, request, startOrigin } from '../../../support/servers.js';
import { engines } from '../../support/engines.js';
import { startHoistway } from '../../support/hoistway.js';

const CSS = `body{margin:0}img{max-width:100%;height:auto}.row{display:flex}.row div{flex:1}
.hero{background:url(/hero.jpg) center/cover;height:300px}.low{height:40px}.capped{max-height:30px}`;
const BODY = `<div class="hero"><h1>Lifts</h1></div>
<img id="wide" src="/wide.jpg" width="1999" height="301" alt="">
<img id="turned" src="/turned.jpg" alt="A turned picture"><img id="flat" src="/flat.png" alt="">
<img src="/late.jpg" alt="Late"><img src="/late.jpg" width="90"><img src="/late.jpg" class="low">
<img src="/late.jpg" class="capped"><div class="row"><div><img src="/late.jpg"></div><div>Text</div></div><p>End</p>`;

/** Runs in the browser. It leaves `late.jpg` held until it has measured the boxes. */
async function tour(pages) {
  const until = async (isDone) => {
    while (!isDone()) await new Promise((resolve) => setTimeout(resolve, 20));
  };
  const seen = [];
  for (const src of pages) {
    const frame = Object.assign(document.createElement('iframe'), {
      src,
      width: 400,
      height: 1500,
    });
    await fetch('/hold');
    document.body.append(frame);
    const all = (selector) => [...(frame.contentDocument?.querySelectorAll(selector) ?? [])];
    const boxes = () =>
      all('img, p')
        .map((one) => one.getBoundingClientRect())
        .map(({ top, width, height }) => [top, width, height].map(Math.round).join());
    await until(() => all('p').length && all('img[id]').every((image) => image.complete));
    const early = boxes();
    await fetch('/release');
    await until(
      () => frame.contentDocument.readyState === 'complete' && !all('[data-hoistway-box]').length,
    );

    const colours = all('img[id]').map((image) => {
      const context = Object.assign(document.createElement('canvas'), {
        width: 40,
        height: 40,
      }).getContext('2d');
      context.drawImage(image, 0, 0, 40, 40);
      const { data } = context.getImageData(0, 0, 40, 40);
      return [0, 1, 2, 3].map(
        (channel) =>
          data.reduce((sum, value, at) => (at % 4 === channel ? sum + value : sum), 0) / 1600,
      );
    });
    const [wide] = all('#wide');
    const files = [
      wide.currentSrc,
      frame.contentWindow.getComputedStyle(all('.hero')[0]).backgroundImage,
    ];
    const late = boxes();
    wide.style.maxWidth = 'none';
    await until(() => wide.currentSrc.includes(`${location.host}/wide.jpg`));
    wide.src = '/turned.jpg';
    await until(() => wide.currentSrc.endsWith('/turned.jpg'));
    seen.push({ early, late, colours: colours.flat(), files });
    frame.remove();
  }
  await fetch('/report', { method: 'POST', body: JSON.stringify(seen) });
}

const turned = await scene(120, 80)
  .withMetadata({ orientation: 6 })
  .withIccProfile('p3')
  .jpeg({ quality: 95 })
  .toBuffer();
const late = picture(await photograph(600, 400), { 'cache-control': 'no-cache, no-transform' });
const page = (query) =>
  `<!doctype html><meta charset="utf-8"><style>${CSS}</style>${BODY.replace(/\.(jpg|png)"/g, `.$1${query}"`)}`;
let [held, report] = [];
const files = {
  '/': answer(`<!doctype html><body><script>(${tour})(['/page?hoistway=off', '/page'])</script>`),
  '/page': (req, res) => answer(page(req.url.slice('/page'.length)))(req, res),
  '/hero.jpg': picture(await photograph(2400, 1200, { grain: 0 })),
  '/wide.jpg': picture(await photograph(1999, 301)),
  '/turned.jpg': picture(turned),
  '/flat.png': picture(await scene(120, 80, { channels: 4, grain: 0 }).png().toBuffer(), {
    'content-type': 'image/png',
  }),
  '/late.jpg': (req, res) =>
    held && req.headers['user-agent'] !== 'Hoistway'
      ? held.push(() => late(req, res))
      : late(req, res),
  '/hold': (req, res) => res.end(String((held = []))),
  '/release'(req, res) {
    for (const send of held.splice(0)) send();
    held = undefined;
    res.end();
  },
  '/report': async (req, res) => res.end(report(JSON.parse(await text(req)))),
};
const origin = await startOrigin(t, files);
const hoistway = await startHoistway(origin.url, { convert: { enabled: true } });
t.teardown(() => hoistway.stop());

const copies = (await request(hoistway, '/page')).text.match(/\/_hoistway\/v1\/[\w/.-]+/g);
t.test('each picture has its copies', { timeout: 300_000 }, async (t) => {
  for (const path of [...new Set(copies), '/turned.jpg', '/flat.png']) {
    for (const accept of ['image/avif,image/webp', 'image/webp'])
      t.match(
        (await settled(hoistway, path, { accept })).headers['x-hoistway'],
        /^image; /,
        `${path} for ${accept}`,
      );
  }
});

for (const [name, open] of Object.entries(engines)) {
  t.test(name, { timeout: 120_000 }, async (t) => {
    const reported = new Promise((resolve) => (report = resolve));
    await open(t, hoistway.url);
    const [direct, proxied] = await reported;
    t.strictSame(proxied.late, direct.late, 'each image ends at the size that it had');
    t.strictNotSame(direct.early, direct.late, 'at the origin the page shifts');
    t.strictSame(proxied.early, proxied.late, 'through Hoistway it does not');
    t.match(proxied.files, [/\/w960-/, /\/w1440-/], 'a narrow screen gets the narrow copies');
    const shifts = proxied.colours.map((value, at) => Math.abs(value - direct.colours[at]));
    t.ok(
      Math.max(...shifts) < 3 && Math.min(...proxied.colours) > 50,
      'the pictures show in their colours',
      { shifts },
    );
  });
}
