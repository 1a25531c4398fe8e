/** Chromium's own reports, and what Hoistway makes of them. */
import t from 'tap';
import { BEACON, preloadsIn, sheet, startLearning } from '../../../features/first-screen/site.js';
import { photograph } from '../../../features/images/pictures.js';
import { picture, settled } from '../../../features/images/site.js';
import { link, page } from '../../../rewrite/passes/rewriting.js';
import { answer, request } from '../../../support/servers.js';
import { SQUARE_FONT } from '../../hazards/support/square-font.js';
import { startBrowser, VIEWPORTS } from '../../support/browser.js';

const browser = await startBrowser();
t.teardown(() => browser.close());
const photo = picture(await photograph(2100, 1400, { grain: 0 }));

/** Two visitors come. It gives their last report, and the page that the next one gets. */
async function learn(t, css, body, routes, settings) {
  const html = answer(page([`<meta charset="utf-8">${link('/a.css')}`, body]));
  const all = { '/': html, '/a.css': sheet(`body{margin:0}${css}`), ...routes };
  const site = await startLearning(t, all, settings);
  async function open() {
    const tab = await browser.newPage({ viewport: VIEWPORTS.phone, deviceScaleFactor: 1.75 });
    t.teardown(() => tab.close());
    return tab;
  }
  let sent;
  for (let visitor = 0; visitor < 2; visitor++) {
    const tab = await open();
    await tab.context().addCookies([{ name: '_ga', value: '1', url: site.proxy.url }]);
    [sent] = await Promise.all([tab.waitForResponse(`**${BEACON}`), tab.goto(site.proxy.url)]);
    t.equal(sent.status(), 204);
  }
  site.later(200);
  return { site, open, sent: sent.request(), known: await request(site.proxy, '/') };
}

t.test("a slide's background is preloaded, and seven more wait for the gate", async (t) => {
  const names = [...'abcdefgh'].map((name) => `/${name}.jpg`);
  const slides = names.map((name) => `<div class="s" style="background-image:url(${name})"></div>`);
  const routes = Object.fromEntries(names.map((name) => [name, photo]));
  const css =
    '.row{display:flex;overflow:hidden}.s{flex:0 0 100%;aspect-ratio:1;background-size:cover}';
  const body = `<div class="row">${slides.join('')}</div><p>Text</p>`;
  const { sent, known, open, site } = await learn(t, css, body, routes);
  t.match(preloadsIn(known), [/href="\/a\.jpg"/]);
  t.equal(known.text.match(/\[style\*="\/[b-h]\.jpg"\]/g).length, 7);
  t.strictSame(Object.keys(sent.postDataJSON()).sort(), [
    'largest',
    'outside',
    'page',
    'screen',
    'widths',
  ]);
  t.notMatch(Object.keys(await sent.allHeaders()).join(), /cookie|referer/);

  const tab = await open();
  await tab.goto(site.proxy.url);
  const shown = await tab.$$eval('.s', (all) =>
    all.map((one) => getComputedStyle(one).backgroundImage),
  );
  t.match(
    shown,
    names.map((name) => new RegExp(name)),
  );
});

t.test('text has its own font preloaded, and no other', async (t) => {
  const font = answer(SQUARE_FONT, { 'content-type': 'font/woff2' });
  const face = (file, family, more = '') =>
    `@font-face{font-family:${family};src:url(/${file}.woff2);${more}}`;
  const css = `${face('plain', 'Own')}${face('bold', 'Own', 'font-weight:700')}${face('icons', 'Icons')}
    body{font-family:Own,serif}i{font-family:Icons}`;
  const body = `<h1>${'A long heading. '.repeat(8)}</h1><p>Text <i>x</i></p>`;
  const routes = { '/plain.woff2': font, '/bold.woff2': font, '/icons.woff2': font };
  const { known } = await learn(t, css, body, routes);
  t.match(preloadsIn(known), { length: 1, 0: /as="font" href="\/bold\.woff2"/ });
});

t.test('an image that is drawn at 314 pixels comes at 640, in the same place', async (t) => {
  const css = '.row{display:flex;width:380px}.row div{flex:0 0 66px}img{max-width:100%}';
  const body = '<div class="row"><a><img src="/a.jpg"></a><div></div></div><p>Text</p>';
  const { site, open, known } = await learn(
    t,
    css,
    body,
    { '/a.jpg': photo },
    { convert: { enabled: true } },
  );
  await settled(site.proxy, /\/_hoistway\/v1\/w640\S+/.exec(known.text)[0]);
  const seen = [];
  for (const query of ['?hoistway=off', '']) {
    const tab = await open();
    await tab.goto(`${site.proxy.url}/${query}`);
    await tab.waitForTimeout(300);
    seen.push(await tab.$eval('img', (one) => [one.currentSrc, one.clientWidth, one.clientHeight]));
  }
  t.strictSame(seen[1].slice(1), seen[0].slice(1));
  t.match(seen[1], [/w640-/, 314]);
});
