import t from 'tap';
import { link, page, rewrite, routed, style } from '../../rewrite/passes/rewriting.js';

const fingerprint = '0123456789abcdef';
const sizes = { '/big.jpg': [2400, 1600], '/small.jpg': [600, 400], '/big.png': [2400, 1600] };
const media = ({ pathname }) => {
  const [width, height] = sizes[pathname] ?? [];
  return width ? { width, height, fingerprint } : 'no-size';
};
const copy = (width) => `/_hoistway/v1/w${width}-${fingerprint}/big.jpg`;

/** With that part of the pass alone. */
async function through(part, css, body, options) {
  const convert = { resize: false, boxes: false, lazy: false, [part]: true };
  const only = ['image', 'convert'];
  return (
    await rewrite(page([style(css), body]), { only, media, settings: { convert }, ...options })
  ).html;
}
function leftAlone(part, sign, cases) {
  for (const [name, given] of Object.entries(cases))
    t.test(`${part} leaves alone ${name}`, async (t) =>
      t.notMatch(await through(part, ...given), sign),
    );
}

const fluid = 'img{max-width:100%;height:auto}';
const big = '<img src="/big.jpg" width="2400" height="1600">';

t.test('a large image offers narrow screens its copies, and its preload asks alike', async (t) => {
  const html = await through('resize', fluid, big);
  const choice = `srcset="${copy(960)} 960w, ${copy(1440)} 1440w, /big.jpg 2400w"`;
  t.match(
    html,
    `<img data-hoistway-fit="2400x1600" ${choice} sizes="(max-width:480px) 480px, 2400px" src=`,
  );
  t.match(html, `as="image" image${choice}`);
  t.match(html, '{aspect-ratio:2400/1600}}</style></head>');
});

leftAlone('resize', '/_hoistway/v1', {
  'a small image': [fluid, '<img src="/small.jpg">'],
  'a PNG': [fluid, '<img src="/big.png">'],
  'one with a srcset': [fluid, '<img src="/big.jpg" srcset="/big.jpg 2400w">'],
  'one with a query': [fluid, '<img src="/big.jpg?a">'],
  'one that overflows the screen': ['a{top:0}', big],
  'one that only a wide screen limits': [`@media (min-width:800px){${fluid}}`, big],
  'one that sizes its flex item': [`${fluid}p{display:flex}`, '<p><a><img src="/big.jpg"></a></p>'],
  'one that is stretched': [`${fluid}img{min-height:700px;object-fit:cover}`, big],
  'one with a border': [`${fluid}img{border:1px solid}`, big],
  'one that is not scaled': [`${fluid}img{object-fit:none}`, big],
  'one that is shown twice': [fluid, big + big],
  'one far down': [fluid, `<p>${'text '.repeat(200)}</p>${big}`],
  "one that the page's own preload names": [
    fluid,
    `<link rel=preload as=image href=/big.jpg>${big}`,
  ],
  'one under a policy that lists paths': [fluid, big, { policies: ['img-src site.test/big.jpg'] }],
  'one under a policy against scripts': [fluid, big, { policies: ["script-src 'self'"] }],
  'a page with a router': [fluid, routed(big)],
  'one whose height attribute is in force': ['img{max-width:100%;object-fit:cover}', big],
  'one that a script measures': [fluid, `${big}<script>onload = () => f(a.naturalWidth)</script>`],
  'one whose file a script reads': [
    fluid,
    `${big}<script>onclick = (e) => f(e.target.currentSrc)</script>`,
  ],
  'one that a rule would tell by its srcset': [`${fluid}img[srcset]{opacity:.5}`, big],
  'one that an unread sheet may size': [fluid, link('https://other.test/a.css') + big],
  'one that an unread import may size': [`@import url(//other.test/a.css);${fluid}`, big],
  'one that a late sheet may size': [
    fluid,
    link('/a.css', ` media="print" onload="this.media='all'"`) + big,
  ],
  'one over convert.fileBytes': [
    fluid,
    big,
    { media: (url) => ({ ...media(url), fileBytes: 2 ** 30 }) },
  ],
});

for (const [name, markup] of Object.entries({
  "a font service's sheet": link('https://fonts.googleapis.com/css2?family=Lato'),
  'a sheet for print': link('https://other.test/a.css', ' media="print"'),
  "WordPress's rule for sizes": style('img:is([sizes=auto i],[sizes^="auto," i]){top:0}'),
  'a lazy loader': `<script>onload = () => f(a.getAttribute('data-srcset'), a.currentSrc)</script>`,
})) {
  t.test(`an image is resized beside ${name}`, async (t) =>
    t.match(await through('resize', fluid, big + markup), copy(960)),
  );
}

const hero = (rest) => `.hero{background-image:url(/big.jpg);min-height:400px;${rest}}`;
const section = '<div class="hero"><h1>Title</h1></div>';

t.test('a background gets the copy that covers its box at twice the pixels', async (t) => {
  const html = await through('resize', hero('background-size:cover'), section);
  t.match(
    html,
    `@media (max-width:480px){.hero:where([data-hoistway-fit=""]){background-image:url(${copy(1440)})}}`,
  );
  t.match(html, `href="${copy(1440)}" media="(max-width:480px)"`);
  t.match(html, 'href="/big.jpg" media="(not (max-width:480px))"');
});

t.test('the copy gives way to a later rule for a class that a script may add', async (t) => {
  const css = `.day{background:tan}${hero('background-size:cover')}.night,.dusk{background:none}`;
  const html = await through(
    'resize',
    css,
    `${section}<script>a.classList.add('night', 'day')</script>`,
  );
  t.match(html, '.hero:where([data-hoistway-fit=""]):where(:not(:is(.night))){');
});

t.test('one in a style attribute lasts while the attribute names it', async (t) => {
  const own =
    '<div style="background:url(/big.jpg) center/cover;height:300px"><h1>Title</h1></div>';
  t.match(
    await through('resize', 'a{top:0}', own),
    `[style*="/big.jpg"]{background-image:url(${copy(960)})!important}`,
  );
});

leftAlone('resize', '/_hoistway/v1', {
  'a background at its own size': [hero(''), section],
  'one that fills the height of the screen': [hero('background-size:cover;height:100vh'), section],
  'one that padding makes tall': [hero('background-size:cover;padding:400px 0'), section],
  'one that text makes tall': [
    hero('background-size:cover'),
    `<div class="hero">${'text '.repeat(300)}</div><p>End</p>`,
  ],
  'a fixed one': [hero('background-size:cover;background-attachment:fixed'), section],
  'one under a gradient': [
    hero('background:linear-gradient(red,tan),url(/big.jpg) 0/cover'),
    section,
  ],
  'one whose rule is in the body': ['a{top:0}', style(hero('background-size:cover')) + section],
});

const covering = (rest) => hero(`background-size:cover;${rest}`);
const nested = '<div class="hero"><div class="inner"><div class="deep">Title</div></div></div>';
leftAlone('resize', '/_hoistway/v1', {
  ...Object.fromEntries(
    [
      'height:calc(100vh - 80px)',
      'height:calc(var(--vh,1vh)*100)',
      '--tall:100vh;height:var(--tall)',
      '--a:var(--b);--b:var(--a);height:var(--a)',
      'height:var(--unknown)',
      'height:max(600px,100vh)',
      'height:100%',
      'min-height:100vh;height:300px',
      'aspect-ratio:9/16',
      'position:absolute;inset:0',
      'padding:20px 0 800px',
      'padding-bottom:150%;padding-top:0',
    ].map((css) => [`a background with ${css}`, [covering(css), section]]),
  ),
  'one that a grandchild makes tall': [`${covering('')}.deep{height:100vh}`, nested],
  'one whose variable a script sets': [
    covering('height:var(--full,300px)'),
    `${section}<script>a.style.setProperty('--full', b)</script>`,
  ],
  'one that an unread sheet may make tall': [covering(''), section + link('/gone.css')],
});

t.test("a page builder's container, sized through variables, is resized", async (t) => {
  const css = `body{--space:10px}
    div.hero{--min-height:420px}
    .hero{--min-height:initial;--height:auto;--top:var(--space,900px);--bottom:var(--none,10px)}
    ${covering('height:var(--height);min-height:var(--min-height)')}
    .inner{height:100%;padding-block-start:var(--top);padding-block-end:var(--bottom)}
    .deep{padding:calc(.5em + 2px) 900px clamp(1rem,2vw,2rem)}`;
  t.match(await through('resize', css, nested), `url(${copy(1440)})`);
});

t.test('an image without a size gets a box', async (t) => {
  const html = await through(
    'boxes',
    fluid,
    '<img src="/small.jpg"><img src="/small.jpg" width="50">',
  );
  t.equal(html.split(/<img data-hoistway-box="[\w-]+" src/).length, 3);
  t.equal(html.split('contain-intrinsic-size:600px 400px').length, 2);
});

leftAlone('boxes', 'data-hoistway-box=', {
  'an image with a size': [fluid, big],
  'one that cannot be read': [fluid, '<img src="/other.jpg">'],
  "a lazy loader's placeholder": [fluid, '<img src="/small.jpg" data-src="/big.jpg">'],
});

const far = (markup) => `<p>${'text '.repeat(700)}</p>${markup}`;
t.test('an image far down, or after many others, is lazy', async (t) => {
  t.match(await through('lazy', fluid, far(big)), '<img loading="lazy" src');
  t.equal((await through('lazy', fluid, big.repeat(15))).split('loading="lazy"').length, 4);
});

leftAlone('lazy', 'loading="lazy"', {
  'an image near the top': [fluid, `<p>Text</p>${big}`],
  'one without a size': [fluid, far('<img src="/big.jpg">')],
  'an eager one': [fluid, far(big.replace('>', ' loading="eager">'))],
  'one whose file has another shape': [fluid, far('<img src="/big.jpg" width="300" height="300">')],
  'a tracking pixel': [fluid, far('<img src="/p.gif" width="1" height="1">')],
  'a slide': [fluid, far(`<div class="slide">${big}</div>`)],
  'one that only its file sizes': ['img{width:auto;height:auto}', far(big)],
  'one that a script measures': [
    fluid,
    far(`${big}<script>onload = () => f(a.naturalWidth)</script>`),
  ],
  ...Object.fromEntries(
    [
      'Promise.all([...document.images].map((one) => one.decode())).then(show)',
      'onload = () => [...document.images].every((one) => one.complete) && show()',
      'document.querySelectorAll("img").forEach((one) => one.complete || wait(one))',
      'for (const one of document.querySelectorAll("img")) one.addEventListener("load", count)',
      'jQuery(".rotator img").on("load", count)',
      'for (const one of document.images) one.onload = count',
      'document.querySelectorAll("img[loading=lazy]").forEach(swap)',
    ].map((code) => [`one beside ${code}`, [fluid, far(`${big}<script>${code}</script>`)]]),
  ),
  'one that a rule would tell by the attribute': [`${fluid}img[loading]{opacity:0}`, far(big)],
  'a hidden one': ['div{display:none}', far(`<div>${big}</div>`)],
  'one that a script waits for': [fluid, far(`${big}<script>a.on('imagesLoaded')</script>`)],
});

const held = (source) =>
  `<img src="data:," data-lazy-src="${source}" width="900" height="600"><script>load()</script>`;
t.test("a lazy loader's image in the first screen is fetched early", async (t) => {
  t.match(
    await through('lazy', fluid, held('/big.jpg')),
    'as="image" href="/big.jpg" fetchpriority="high"',
  );
});
leftAlone('lazy', 'preload', {
  "a loader's image on another host": [fluid, held('https://other.test/a.jpg')],
  "a loader's image far down": [fluid, far(held('/big.jpg'))],
});

const frame = (src, rest = '') => `<iframe src="${src}"${rest}></iframe>`;
const VIDEO = 'https://www.youtube.com/embed/abc';

t.test('a player or a map far down is lazy', async (t) => {
  for (const src of [
    VIDEO,
    'https://player.vimeo.com/video/1',
    'https://www.google.com/maps/embed?pb=1',
  ])
    t.match(await through('lazy', fluid, far(frame(src))), '<iframe loading="lazy" src', src);
});

leftAlone('lazy', 'loading="lazy"', {
  'a player near the top': [fluid, frame(VIDEO)],
  'a player that autoplays': [fluid, far(frame(`${VIDEO}?autoplay=1`))],
  'a hidden player': ['div{display:none}', far(`<div>${frame(VIDEO)}</div>`)],
  'a player with its interface on': [fluid, far(frame(`${VIDEO}?enablejsapi=1`))],
  'a player that a script talks to': [
    fluid,
    far(`${frame(VIDEO)}<script>onload = () => a.contentWindow.postMessage('play', '*')</script>`),
  ],
  'any other frame': [fluid, far(frame('https://pay.test/'))],
});
