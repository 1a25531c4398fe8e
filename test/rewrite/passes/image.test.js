import t from 'tap';
import { link, page, rewrite, style } from './rewriting.js';

const img = (src, rest = '') => `<img src="${src}" width="800" height="400"${rest}>`;
const hero = '.hero{min-height:80vh;background:url(/hero.jpg)}';

const text = (bytes) => `<p>${'Some text.'.repeat(10)}</p>`.repeat(bytes / 100);
const marked = ' fetchpriority="high"';
const onDesktop = 'href="/a.jpg" media="(not (max-width:767px))"';

async function preloads(body, css = '', script) {
  const head = (script ? `<script>${script}</script>` : '') + style(css);
  const { html } = await rewrite(page([head, body]), { only: ['image'] });
  return [...html.matchAll(/as="image" (.*?) fetchpriority/g)].map(([, attributes]) => attributes);
}

t.test(
  "the marked image, the first large one, or a section's background is preloaded",
  async (t) => {
    const small = '<img src="/s.png" width="90" height="90">';
    t.same(await preloads(img('/a.jpg') + img('/b.jpg', marked)), ['href="/b.jpg"']);
    t.same(await preloads(small + img('/logo.png', ' class="custom-logo"') + img('/a.jpg')), [
      'href="/a.jpg"',
    ]);
    t.same(await preloads(`<div class="hero"></div>${img('/a.jpg')}`, hero), ['href="/hero.jpg"']);
    t.same(
      await preloads('<div style="height:400px;background-image:url(&quot;/a.jpg&quot;)"></div>'),
      ['href="/a.jpg"'],
    );
  },
);

t.test('an image that is pushed down does not outdo the first', async (t) => {
  const larger = '<img src="/b.jpg" width="800" height="450">';
  t.same(await preloads(img('/a.jpg') + text(300) + larger), ['href="/a.jpg"']);
  t.same(await preloads(img('/a.jpg') + larger), [], 'as it does right below it');
});

t.test('each screen gets one preload, for the file that wins there', async (t) => {
  t.same(await preloads(img('/a.jpg', ' srcset="/a.jpg 800w, /b.jpg 400w" sizes="100vw"')), [
    'imagesrcset="/a.jpg 800w, /b.jpg 400w" imagesizes="100vw"',
  ]);
  t.same(
    await preloads(
      '<div class="hero"></div>',
      `${hero}@media (max-width:767px){.hero{background:url(/small.jpg)}}`,
    ),
    [
      'href="/small.jpg" media="(max-width:767px)"',
      'href="/hero.jpg" media="(not (max-width:767px))"',
    ],
  );
  t.same(
    await preloads('<div class="hero" id="a"></div>', `#a{background:url(/wins.jpg)}${hero}`),
    ['href="/wins.jpg"'],
  );
});

t.test('in doubt there is none', async (t) => {
  for (const [body, css] of [
    [`<p>${'Much text. '.repeat(120)}</p>${img('/a.jpg')}`],
    [img('/blank.gif', ' data-src="/a.jpg"')],
    [img('/a.jpg', ' loading="lazy" srcset="/a.jpg 800w" sizes="auto, 100vw"')],
    [`<div class="wide">${img('/a.jpg')}</div>`, '@media (max-width:600px){.wide{display:none}}'],
    [`<div hidden>${img('/a.jpg')}</div>`],
    ['<div class="hero"></div>', '.hero{background:url(/pattern.png)}'],
    ['<div class="hero"></div>', `${hero}.hero{background:none}`],
    ['<div class="hero"></div>', `${hero}@supports (top:0){.hero{background:url(/b.jpg)}}`],
  ]) {
    t.same(await preloads(body, css), [], body.slice(0, 60) + css);
  }
});

t.test('an image is preloaded only where it is in the first screen, marked or not', async (t) => {
  t.same(await preloads(text(500) + img('/a.jpg', marked)), ['href="/a.jpg"']);
  t.same(await preloads(text(900) + img('/a.jpg', marked)), [onDesktop]);
  t.same(await preloads(text(1300) + img('/a.jpg', marked)), []);
  t.same(await preloads(`${text(900)}<div class="hero"></div>`, hero), [
    'href="/hero.jpg" media="(not (max-width:767px))"',
  ]);
  const below = `<section><h1>Hello</h1></section><div>${img('/a.jpg', marked)}</div>`;
  t.same(await preloads(below, 'section{min-height:100vh}'), []);
  t.same(await preloads(below, 'section{min-height:300px}'), ['href="/a.jpg"']);
});

t.test('it is not preloaded where something near it is larger', async (t) => {
  const small = `<img src="/a.jpg" width="300" height="200"${marked}>`;
  const square = '<img src="/b.jpg" width="400" height="400">';
  t.same(await preloads(small + text(500)), ['href="/a.jpg"']);
  t.same(await preloads(`${small}<p>${'Some <b>text.</b>'.repeat(50)}</p><p>End</p>`), []);
  t.same(await preloads(img('/a.jpg', marked) + square), [onDesktop]);
  t.same(
    await preloads(`<div style="min-height:430px">${img('/a.jpg')}</div>${square}`),
    ['href="/a.jpg"'],
    'a tall box stretches it',
  );
  t.same(await preloads(img('/logo.png', marked) + img('/a.jpg')), ['href="/a.jpg"']);
});

t.test("a slider's first slide is preloaded, with or without a size", async (t) => {
  const slider = (...slides) => slides.map((one) => `<div class="my-slide">${one}</div>`).join('');
  const bare = (src) => `<img src="${src}">`;
  const tall = '<img src="/b.jpg" width="800" height="900">';
  t.same(await preloads(slider(bare('/a.jpg'), bare('/b.jpg')) + img('/c.jpg', marked)), [
    'href="/a.jpg"',
  ]);
  t.same(await preloads(slider(img('/a.jpg'), tall)), ['href="/a.jpg"']);
  t.same(await preloads(slider(bare('/client-logo.png'))), []);
  t.same(await preloads(bare('/a.jpg')), []);
});

t.test("a placeholder's real file is preloaded where a loader copies it as it is", async (t) => {
  const loader = 'load("data-src", "data-srcset", "data-sizes")';
  const lazy = (rest, script = loader) => preloads(img('/blank.gif', rest), '', script);
  const set = ' data-src="/a.jpg" data-srcset="/a.jpg 800w, /b.jpg 400w"';
  t.same(await lazy(' data-src="/a.jpg"'), ['href="/a.jpg"']);
  t.same(await lazy(`${set} data-sizes="50vw"`), [
    'imagesrcset="/a.jpg 800w, /b.jpg 400w" imagesizes="50vw"',
  ]);
  t.same(await lazy(set, 'load("data-src")'), []);
  t.same(await lazy(`${set} data-sizes="auto"`), []);
  t.same(await lazy(' data-src="/a.jpg" data-src-webp="/a.webp"'), []);
  t.same(await lazy(' data-src="/a-{width}.jpg"'), []);
});

t.test(
  'a condition that a script may meet, or a nested rule, leaves the file in doubt',
  async (t) => {
    const section = '<div class="hero"></div>';
    const other = '{background:url(/b.jpg)}';
    for (const [css, script] of [
      [`.webp .hero${other}`, 'mark("webp")'],
      [`.no-webp .hero${other}`, 'test("webp")'],
      [`body.dark .hero${other}`, 'mark("dark")'],
      [`html.dark .hero${other}`],
      [`[data-theme=dark] .hero${other}`],
      [`.hero{body &${other}}`],
      [`body{.hero${other}}`],
    ]) {
      t.same(await preloads(section, hero + css, script), [], css);
    }
    t.same(await preloads(section, `${hero}.webp .hero${other}[hidden]{display:none}`), [
      'href="/hero.jpg"',
    ]);
    const deep = `.a{${'& & &{'.repeat(12)}display:none${'}'.repeat(13)}`;
    t.same(await preloads(section, hero + deep), ['href="/hero.jpg"']);
  },
);

t.test('it follows the viewport, precedes added CSS, and alone stops being lazy', async (t) => {
  const viewport = '<meta name="viewport" content="width=device-width">';
  const body =
    img('/a.jpg?x="&gt;'.replace('"', '&quot;'), ' loading="lazy"') +
    img('/b.jpg', ' loading="lazy"');
  const { html } = await rewrite(page([link('/a.css') + viewport, body]), {
    sheets: { '/a.css': 'p{}' },
  });
  t.match(
    html,
    /<head><meta name="viewport"[^>]*><link[^>]*href="\/a.jpg\?x=&#34;&#62;"[^>]*><style/,
  );
  t.match(html, /height="400" ><img[^>]* loading="lazy">/);
});

t.test("another host's picture is not preloaded where a script may hold it back", async (t) => {
  const far = 'https://third.test/a.jpg';
  const watcher = 'new MutationObserver(a).observe(document, b)';
  const loader = 'a.src = a.getAttribute("data-src")';
  const held = (url) => `<img data-src="${url}" width="800" height="400">`;
  t.same(await preloads(held(far), '', loader), []);
  t.same(await preloads(held('/a.jpg'), '', loader), ['href="/a.jpg"']);
  t.same(await preloads(img(far, ' loading="lazy"'), '', watcher), []);
  t.same(await preloads(img('/a.jpg', ` loading="lazy" srcset="${far} 2x"`), '', watcher), []);
  t.same(await preloads('<div class="hero"></div>', hero.replace('/hero.jpg', far), watcher), []);
  t.same(await preloads(img(far, ' loading="lazy"')), [`href="${far}"`]);
  t.same(await preloads(img(far), '', watcher), [`href="${far}"`], 'the browser asks at once');
});

t.test('a rule for a part of the class attribute hides only what it matches', async (t) => {
  const grid = '[class*=grid-]>[class*=_xs-0]{display:none}';
  const cell = (name) => `<div class="grid-2"><div class="${name}">${img('/a.jpg')}</div></div>`;
  t.same(await preloads(cell('col_xs-6'), grid), ['href="/a.jpg"']);
  t.same(await preloads(cell('col_xs-0'), grid), []);
});

t.test("a section's background is found after a long header, and in a slider", async (t) => {
  const header = '<div class="row"></div>'.repeat(100);
  t.same(await preloads(`${header}<div class="hero"></div>${img('/a.jpg')}`, hero), [
    'href="/hero.jpg"',
  ]);
  const slider = (inner) => `<div class="carousel"><div>${inner}</div></div>${img('/a.jpg')}`;
  t.same(await preloads(slider('<div style="background-image:url(/b.jpg)"></div>')), [
    'href="/b.jpg"',
  ]);
  t.same(await preloads(slider('<div class="next"></div>'), '.next{background:url(/b.png)}'), [
    'href="/a.jpg"',
  ]);
});

t.test(
  "a slide's background is preloaded where only its slider hides it, on all screens",
  async (t) => {
    const slider = `<div class="around"><div class="my-carousel"><div>
    <div style="background-image:url(/a.jpg)"></div></div></div></div>`;
    t.same(await preloads(slider, '.my-carousel{display:none}'), ['href="/a.jpg"']);
    t.same(await preloads(slider, '@media (max-width:600px){.my-carousel{display:none}}'), []);
    t.same(await preloads(slider, '.around,.my-carousel{display:none}'), []);
  },
);
