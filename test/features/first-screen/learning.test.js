import t from 'tap';
import { seeded } from '../../../bench/shop/chance.js';
import { photograph } from '../images/pictures.js';
import { picture } from '../images/site.js';
import { from, statusOf } from '../page-cache/site.js';
import { askedIn, BEACON, id, preloadsIn, sheet, startLearning, withBody } from './site.js';

const slide = (name) => `<div class="back" style="background-image:url(/${name}.jpg)"></div>`;
const slides = (first) => `<div>${[first, 'b', 'c'].map(slide).join('')}</div><p>Text</p>`;
const sight = { largest: id('background', '/a.jpg'), outside: [id('background', '/c.jpg')] };
const PRELOAD = 'as="image" href="/a.jpg" fetchpriority="high" media="(max-width:767px)"';

for (const isStored of [true, false]) {
  t.test(`two reports settle a page that is ${isStored ? 'stored' : 'not stored'}`, async (t) => {
    const site = await startLearning(t, { '/': withBody(slides('a')) }, {}, { enabled: isStored });
    for (let n = 0; n < 3; n++) t.equal(askedIn(await site.get('/')).screens, 'phone desktop');
    await site.report('/', sight, { times: 1 });
    t.strictSame(preloadsIn(await site.get('/')), [], 'one is not enough');
    await site.report('/', sight, { times: 1 });
    const known = await site.get('/');
    t.strictSame(preloadsIn(known), [PRELOAD]);
    t.match(known.text, '(max-width:767px){[style*="/c.jpg"]{background-image:none!important}}');
    t.equal(askedIn(known).screens, 'desktop');

    await site.report('/', sight, { screen: 'desktop' });
    const whole = await site.get('/');
    t.strictSame(preloadsIn(whole), [PRELOAD.replace(/ media.*/, '')]);
    t.equal(askedIn(whole), undefined);
    if (isStored) t.strictSame([statusOf(whole), site.asked('/').length], ['hit', 1]);
  });
}

t.test('a post that nobody has opened gains from its template', async (t) => {
  const routes = {
    '/1/': withBody(slides('a')),
    '/2/': withBody(slides('x')),
    '/3/': withBody(slides('y')),
    '/long/': withBody(`<p>${'Text. '.repeat(400)}</p>${slides('z')}`),
  };
  const site = await startLearning(t, routes);
  await site.report('/1/', sight, { times: 1 });
  await site.report('/2/', { largest: id('background', '/x.jpg') }, { times: 1 });
  const unseen = await site.get('/3/');
  t.strictSame(preloadsIn(unseen), [PRELOAD.replace('/a', '/y')]);
  t.equal(askedIn(unseen).screens, 'phone desktop');
  t.strictSame(preloadsIn(await site.get('/long/')), [], 'its picture is far down');
});

t.test('what is known is checked again, and a hero that varies ends the preload', async (t) => {
  const site = await startLearning(t, { '/': withBody(slides('a')) }, {}, { enabled: false });
  await site.report('/', sight);
  await site.report('/', { largest: id('background', '/b.jpg') });
  t.strictSame(preloadsIn(await site.get('/')), [PRELOAD], 'reports that nobody asked for');
  site.later(301_000);
  t.equal(askedIn(await site.get('/')).screens, 'phone desktop');
  await site.report('/', { largest: id('background', '/b.jpg') }, { times: 1 });
  t.strictSame(preloadsIn(await site.get('/')), []);
  await site.report('/', sight);
  t.strictSame(preloadsIn(await site.get('/')), [], 'two are no longer enough');
});

t.test('a report from before the images changed says nothing of the new page', async (t) => {
  const routes = { '/': withBody(slides('a')) };
  const site = await startLearning(t, routes, {}, { enabled: false });
  await site.report('/', sight);
  routes['/'] = withBody('<img src="/new.jpg" width="10" height="10">');
  const changed = await site.get('/');
  t.strictSame([preloadsIn(changed), askedIn(changed).screens], [[], 'phone desktop']);
});

t.test('a paint that needs no image ends the guess, and its one font is preloaded', async (t) => {
  const face = (name, more = '') =>
    `@font-face{font-family:${name};src:url(/${name}.woff2)${more}}`;
  const site = await startLearning(t, {
    '/': withBody('<img src="/a.jpg" width="900" height="600"><p>Text</p>'),
    '/a.css': sheet(`${face('text')}${face('icons')}p{font-family:text,icons}`),
  });
  t.match(preloadsIn(await site.get('/')), [/a\.jpg/]);
  for (const screen of ['phone', 'desktop'])
    await site.report('/', { largest: id('font', '/text.woff2') }, { screen });
  t.strictSame(preloadsIn(await site.get('/')), [
    'as="font" href="/text.woff2" crossorigin="anonymous"',
  ]);
});

t.test('an image that is drawn small offers a phone a copy of about twice that', async (t) => {
  const site = await startLearning(
    t,
    {
      '/': withBody(
        '<div style="display:flex"><a><img src="/a.jpg" width="2100" height="140"></a></div>',
      ),
      '/a.jpg': picture(await photograph(2100, 140)),
    },
    { convert: { enabled: true } },
  );
  t.notMatch((await site.get('/')).text, 'srcset');
  const image = id('image', '/a.jpg');
  await site.report('/', { largest: image, widths: { [image]: 77 } });
  t.match(
    (await site.get('/')).text,
    /<img [^>]*srcset="\S+\/w640-.*?" sizes="\(max-width:480px\) 85vw/,
  );
});

for (const css of ['div{display:flex}', 'img{padding:9px}', '@layer a{img{aspect-ratio:3}}']) {
  t.test(`under ${css}, a copy would have another size and is not offered`, async (t) => {
    const routes = {
      '/': withBody('<div><img src="/a.jpg"></div>'),
      '/a.css': sheet(css),
      '/a.jpg': picture(await photograph(2100, 140)),
    };
    const site = await startLearning(t, routes, { convert: { enabled: true } });
    await site.report('/', { widths: { [id('image', '/a.jpg')]: 77 } });
    t.notMatch((await site.get('/')).text, 'srcset');
  });
}

t.test("a placeholder's file on another host is left to its consent tool", async (t) => {
  const body = '<img src="/a.jpg" data-src="https://tracker.test/b.jpg">';
  const site = await startLearning(t, { '/': withBody(body) });
  await site.report('/', { largest: id('image', '/a.jpg') });
  t.strictSame(preloadsIn(await site.get('/')), []);
});

t.test("what was seen is preloaded beside the page's own preload of another image", async (t) => {
  const own = '<link rel="preload" as="image" href="/b.jpg">';
  const site = await startLearning(t, { '/': withBody(own + slides('a')) });
  await site.report('/', sight);
  t.strictSame(preloadsIn(await site.get('/')), [PRELOAD]);
});

t.test('a personal page asks for nothing', async (t) => {
  const site = await startLearning(t, {
    '/': withBody(slides('a')),
    '/account/': withBody(slides('a'), { 'cache-control': 'private' }),
  });
  t.equal(askedIn(await site.get('/account/')), undefined);
  for (let n = 0; n < 3; n++) {
    t.ok(askedIn(await site.get('/')));
    t.equal(askedIn(await site.get('/', { cookie: 'woocommerce_items_in_cart=1' })), undefined);
  }
});

t.test('a report has a schema, a size and a rate', async (t) => {
  const site = await startLearning(t, { '/': withBody(slides('a')) });
  const good = { page: 'a'.repeat(16), screen: 'phone', widths: {}, outside: [] };
  const statusFor = async (...given) => (await site.send(...given)).status;
  t.equal(await statusFor(good), 204);
  for (const wrong of [
    { largest: '/evil.jpg' },
    { more: 1 },
    { outside: Array(199).fill('abcdefg') },
  ])
    t.equal(await statusFor({ ...good, widths: { abc: 1e15, def: 1e15 }, ...wrong }), 400);
  t.equal(await statusFor(good, { 'sec-fetch-site': 'cross-site' }), 400);
  const statuses = [];
  while (statuses.length < 130) statuses.push(await statusFor(good));
  t.ok(statuses.includes(429));
  t.strictSame(site.asked(BEACON), []);
});

t.test("forged reports name no file but the page's own, and keep nothing more", async (t) => {
  const body = `${slides('a')}<img src="/d.jpg"><iframe src="https://pay.test/"></iframe>
    <img data-src="https://tracker.test/e.jpg" src="data:,">`;
  const site = await startLearning(t, { '/': withBody(body) }, {}, { enabled: false });
  const ids = ['a', 'b', 'c', 'evil'].map((name) => id('background', `/${name}.jpg`));
  ids.push(id('image', '/d.jpg'), id('frame', '/'), 'zzz');
  const random = seeded(1);
  const one = () => ids[Math.floor(random() * ids.length)];
  const { key } = askedIn(await site.get('/'));
  for (let n = 0; n < 60; n++) {
    const screen = random() < 0.5 ? 'phone' : 'desktop';
    const forged = { screen, largest: one(), widths: { [one()]: n }, outside: [one(), one()] };
    for (const page of [key, key, key, String(n).padStart(16, 'x')])
      await site.send({ ...forged, page }, from(`203.0.113.${n}`));
    site.later(400_000);
    const response = await site.get('/');
    const restored = response.text.replaceAll(' data-hoistway="held" loading="lazy"', '');
    const isOwn = preloadsIn(response).every((hint) => /href="\/[a-d]\.jpg"/.test(hint));
    if (!isOwn || !restored.includes(body))
      return t.fail('the page is whole', { forged, restored });
  }
  t.equal(site.running('firstScreen').pages.lessons.byKey.size, 4, 'a page and its template');
});

t.test('its URLs go on being answered while it is off', async (t) => {
  const site = await startLearning(t, {}, { firstScreen: { enabled: false } });
  t.match(await site.get(`${BEACON}.js`), { status: 200, text: /^$/ });
  t.equal((await site.send({})).status, 204);
});
