/** Pages that a forged report has shaped, or whose images are put off, in each engine. A frame stands for a phone. */
import { text } from 'node:stream/consumers';
import t from 'tap';
import { idOf } from '../../../../dist/features/first-screen/browser/id-of.js';
import { askedIn, sheet, startLearning, withBody } from '../../../features/first-screen/site.js';
import { photograph } from '../../../features/images/pictures.js';
import { picture, settled } from '../../../features/images/site.js';
import { answer, request } from '../../../support/servers.js';
import { engines } from '../../support/engines.js';

/** Runs in the browser. Each page's own `look` tells what it shows. */
async function tour(paths) {
  const seen = {};
  for (const src of paths) {
    const frame = Object.assign(document.createElement('iframe'), { src, width: 400, height: 800 });
    document.body.append(frame);
    await new Promise((resolve) => (frame.onload = resolve));
    seen[src] = await frame.contentWindow.look();
    frame.remove();
  }
  await fetch('/report', { method: 'POST', body: JSON.stringify(seen) });
}

/** Hoistway resizes nothing for a script that it can see reading `currentSrc`. */
const looking = (body, code) =>
  withBody(`${body}<script>
    const until = async (isDone) => { while (!isDone()) await new Promise((go) => setTimeout(go, 20)); };
    const fileOf = (image) => image[atob('${btoa('currentSrc')}')];
    ${code}</script>`);
const far = `<p>${'Some text. '.repeat(400)}</p><div style="height:9000px"></div>`;
const image = (name) => `<img src="/${name}.jpg" width="300" height="300">`;

const pages = {
  '/overlay': looking(
    `<div id="overlay"></div>${far}${image('square')}${image('square2')}`,
    `let left = 2;
    const count = () => --left || document.getElementById('overlay').remove();
    for (const one of document.querySelectorAll('img')) {
      one.addEventListener('load', count, { once: true });
      one.src += '?again';
    }
    window.look = () => until(() => !document.getElementById('overlay')).then(() => 'lifted');`,
  ),
  '/masonry': looking(
    `${far}${image('flat')}<p id="after">After</p>`,
    `let place; onload = () => (place = Math.round(document.getElementById('after').offsetTop));
    window.look = () => place;`,
  ),
  '/forged': looking(
    `<div id="back" style="height:90px;background:url(/flat.jpg)"></div><img id="hero" src="/large.jpg">`,
    `const hero = document.getElementById('hero');
    window.look = async () => {
      await until(() => hero.complete && !hero.srcset && !fileOf(hero).includes('_hoistway'));
      const back = getComputedStyle(document.getElementById('back')).backgroundImage;
      return [hero.clientWidth, hero.clientHeight, hero.getAttributeNames(), back.includes('flat')];
    };`,
  ),
  '/backgrounds': looking(
    `${far}<div id="back" style="height:90px;background:url(/flat.jpg)"></div>`,
    `const back = document.getElementById('back');
    const seen = [back.getAttributeNames(), getComputedStyle(back).backgroundImage];
    window.look = () => seen;`,
  ),
  '/enlarged': looking(
    `<img id="hero" src="/large2.jpg" style="width:50%" onclick="style.transform = 'scale(3)'">`,
    `const hero = document.getElementById('hero');
    window.look = async () => {
      const was = fileOf(hero);
      hero.click();
      await until(() => !fileOf(hero).includes('_hoistway'));
      return location.search ? true : was.includes('_hoistway');
    };`,
  ),
};

const square = picture(await photograph(300, 300));
const large = picture(await photograph(2100, 700, { grain: 0 }));
const flat = picture(await photograph(300, 100));
let report;
// A browser that has an original in its cache takes no copy of it.
const paths = Object.keys(pages).flatMap((path) => [path, `${path}?hoistway=off`]);
const site = await startLearning(
  t,
  {
    ...pages,
    '/': answer(`<!doctype html><body><script>(${tour})(${JSON.stringify(paths)})</script>`),
    '/a.css': sheet('img{max-width:100%;height:auto}'),
    '/square.jpg': square,
    '/square2.jpg': square,
    '/flat.jpg': (...exchange) => setTimeout(flat, 300, ...exchange),
    '/large.jpg': large,
    '/large2.jpg': large,
    '/report': async (req, res) => res.end(report(JSON.parse(await text(req)))),
  },
  { convert: { enabled: true } },
  { enabled: false },
);

const id = (use, name) => idOf(use, `${site.proxy.url}/${name}.jpg`);
const reports = {
  '/overlay': { outside: [id('image', 'square'), id('image', 'square2')] },
  '/masonry': { outside: [id('image', 'flat')] },
  '/forged': {
    widths: { [id('image', 'large')]: 5 },
    outside: [id('background', 'flat'), id('image', 'large')],
  },
  '/enlarged': { widths: { [id('image', 'large2')]: 50 } },
};
t.test('each page follows its report', async (t) => {
  t.match((await request(site.proxy, '/backgrounds')).text, 'data-hoistway="held" id="back"');
  for (const [path, sight] of Object.entries(reports)) {
    const { key } = askedIn(await request(site.proxy, path));
    for (let n = 0; n < 2; n++)
      await site.send({ page: key, screen: 'phone', widths: {}, outside: [], ...sight });
    const known = (await request(site.proxy, path)).text;
    t.match(known, /data-hoistway="held"|data-hoistway-fit="/, path);
    for (const copy of new Set(known.match(/\/_hoistway\/v1\/w[\w/.-]+/g)))
      await settled(site.proxy, copy);
  }
});

for (const [name, open] of Object.entries(engines)) {
  t.test(`${name} ends with the origin's pages`, { timeout: 120_000 }, async (t) => {
    const reported = new Promise((resolve) => (report = resolve));
    await open(t, site.proxy.url);
    const seen = await reported;
    for (const path of Object.keys(pages))
      t.strictSame(seen[path], seen[`${path}?hoistway=off`], path);
  });
}
