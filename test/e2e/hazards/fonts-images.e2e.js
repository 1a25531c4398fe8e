import t from 'tap';
import { FILE_HOSTS, launchWithFontHosts } from './support/font-hosts.js';
import { startHarness } from './support/harness.js';
import { inline, large, sheet, THEME } from './support/page.js';
import { picture } from './support/picture.js';
import { SQUARE_FONT } from './support/square-font.js';
import { comesTrue } from './support/tab.js';

const { check } = await startHarness(t, { launch: (site) => launchWithFontHosts(t, site) });

const GOOGLE = 'https://fonts.googleapis.com';
const BUNNY = 'https://fonts.bunny.net';

const fontLink = (url) =>
  `<link rel='stylesheet' id='fonts-css' href='${url.replaceAll('&', '&#038;')}' media='all' />`;

const sample = (family) => ({
  lead: `<p><span id="sample" style="font:20px '${family}',serif">lift</span></p>`,
  act: (page) => comesTrue(page, () => document.fonts.status === 'loaded'),
});

/** Runs in the browser. The web font's four letters are 80 pixels wide. */
const readFonts = () => ({
  inWebFont: document.querySelector('#sample').offsetWidth === 80,
  displays: [...new Set([...document.fonts].map(({ display }) => display))],
  preconnects: [...document.querySelectorAll('link[rel~=preconnect][crossorigin]')].map(
    ({ href }) => new URL(href).host,
  ),
});

const ways = {
  'a link': (url) => ({ head: fontLink(url) }),
  'an import in a style': (url) => ({ head: `<style>@import url('${url}');p{margin:1em}</style>` }),
  'an import in a small sheet': (url) => ({ files: { 'theme.css': `@import "${url}";${THEME}` } }),
  'an import in a large sheet': (url) => ({
    files: { 'theme.css': `@import url(${url});${large(THEME)}` },
  }),
};

for (const [way, url] of [
  ...Object.keys(ways).map((way) => [way, `${GOOGLE}/css2?family=Lift:wght@400;700&display=swap`]),
  ['a link', `${BUNNY}/css?family=Lift:400&display=swap`],
  ['an import in a style', `${BUNNY}/css?family=Lift:400`],
  ['a link', `${GOOGLE}/css?family=Lift%3A400%2C700&ver=6.9`],
  ['a link', `${GOOGLE}/css?family=Lift%3A400&display=auto&ver=6.9`],
  ['an import in a small sheet', `${GOOGLE}/css?family=Lift&display=auto`],
]) {
  t.test(`${way} of ${url} does not block, and its text never vanishes`, async (t) => {
    const { host, pathname } = new URL(url);
    const { direct, proxied } = await check(t, {
      ...sample('Lift'),
      ...ways[way](url),
      probe: readFonts,
      paintsWithout: [pathname.slice(1), 'square.ttf', 'theme.css'],
    });
    t.ok(direct.found.inWebFont, "the origin's text ends in the web font");
    t.ok(proxied.found.inWebFont, "and so does Hoistway's");
    t.strictSame(proxied.found.displays, ['swap'], 'the fallback shows while the font loads');
    t.ok(proxied.found.preconnects.includes(FILE_HOSTS[host]), "the files' host is preconnected");
  });
}

for (const [subject, url, settings] of [
  ['an icon font', `${GOOGLE}/icon?family=Material+Icons`],
  ['an icon font under the path of text fonts', `${GOOGLE}/css2?family=Material+Symbols+Outlined`],
  ['display=block', `${GOOGLE}/css2?family=Lift&display=block`],
  ['display=fallback', `${BUNNY}/css?family=Lift&display=fallback`],
  ['display=optional', `${GOOGLE}/css2?family=Lift&display=optional`],
  ["another host's sheet", 'https://fonts.example/css?family=Lift'],
  ['with fonts.enabled off, a font', `${GOOGLE}/css?family=Lift`, { fonts: { enabled: false } }],
]) {
  t.test(`${subject} stays as it is`, async (t) => {
    const { pathname, search } = new URL(url);
    const name = pathname.slice(1);
    // No text uses the font: whether an optional one is in time would be a race.
    const { proxied } = await check(t, {
      settings,
      head: fontLink(url),
      delays: { [name]: 250 },
      eachFrame: () => document.fonts.size,
      frames: [1],
    });
    t.ok(proxied.html.includes(fontLink(url)), 'the link is byte for byte the same');
    const asked = proxied.requests.filter((request) => request.name === name);
    t.strictSame(asked, [{ name, url: pathname + search }], 'and so is the request');
  });
}

t.test("a font applies under script-src-attr 'none'", async (t) => {
  const { proxied } = await check(t, {
    ...sample('Lift'),
    head: fontLink(`${GOOGLE}/css2?family=Lift`),
    headers: { 'content-security-policy': "script-src-attr 'none'" },
    probe: readFonts,
  });
  t.ok(proxied.found.inWebFont);
});

t.test("the footer's scripts find a font service's faces, however late its sheet", (t) =>
  check(t, {
    head: fontLink(`${GOOGLE}/css2?family=Lift&display=swap`),
    files: { 'footer.js': 'log.push(`faces ${document.fonts.size}`)' },
    paintsWithout: ['css2'],
    log: ['faces 1'],
  }),
);

const OPTIONAL = '@font-face{font-family:Fixed;font-display:optional;src:url(fixed.ttf)}';
const ICONS = '@font-face{font-family:Icons;src:url(icons.ttf)}';
const optionalStyle = `<style>${OPTIONAL}</style>`;
const swapping = `${GOOGLE}/css2?family=Lift&display=swap`;

/** A sheet that was let load late would come when the browser already has the font. */
const optionalFont = ({ css = '', ...hazard }) => ({
  ...sample('Fixed'),
  files: { 'theme.css': large(css + THEME), 'fixed.ttf': SQUARE_FONT },
  delays: { 'theme.css': 800, css2: 800 },
  eachFrame: () => document.querySelector('#sample')?.offsetWidth === 80,
  ...hazard,
});

for (const [place, hazard] of Object.entries({
  'in a large sheet': { css: OPTIONAL },
  'beside a large sheet with another font': { head: optionalStyle, css: ICONS },
  'beside a large sheet with a layer': { head: optionalStyle, css: '@layer base{h1{top:0}}' },
  'beside a link to a font service': { head: fontLink(swapping) + optionalStyle },
  'beside an import from a font service': {
    head: `<style>@import url('${swapping}');</style>${optionalStyle}`,
  },
  'beside a large sheet without fonts or layers': {
    head: `<style>@layer base{h1{top:0}}${OPTIONAL}</style>`,
  },
})) {
  t.test(`a slow optional font ${place} leaves the fallback for the whole view`, (t) =>
    check(t, optionalFont({ ...hazard, afterPaint: ['fixed.ttf'], frames: [false] })),
  );
}

t.test('a preloaded optional font in a large sheet is there from the first frame', (t) =>
  check(
    t,
    optionalFont({
      head: '<link rel="preload" as="font" href="fixed.ttf" crossorigin>',
      css: OPTIONAL,
      frames: [true],
    }),
  ),
);

const PICTURES = {
  'wide.png': picture(1200, 600),
  'narrow.png': picture(400, 200),
  'other.png': picture(1200, 600),
  'blank.png': picture(2, 1),
  'logo.png': picture(64, 64),
};

const image = (name, attributes = '') =>
  `<img src="${name}" width="1200" height="600" alt="" ${attributes}>`;
const LOGO = '<header><img src="logo.png" width="64" height="64" alt=""></header>';
const SECTION = '<section class="hero"><h2>Going up</h2></section>';
const SRCSET = 'srcset="narrow.png 400w, wide.png 1200w" sizes="(max-width: 1200px) 100vw, 1200px"';

/** Runs in the browser. */
const readImages = () => ({
  preloaded: performance
    .getEntriesByType('resource')
    .filter(({ name, initiatorType }) => name.endsWith('.png') && initiatorType === 'link')
    .map(({ name }) => name.split('/').pop()),
  loading: [...document.images].map((image) => image.getAttribute('loading')),
});

const picturesOf = ({ requests }) =>
  requests.map(({ name }) => name).filter((name) => name.endsWith('.png'));
const preloadsOf = ({ html }) => [...html.matchAll(/<link\b[^>]*\bas=["']?image\b/g)];

function checkImages(t, { css = '', files, ...hazard }) {
  return check(t, {
    probe: readImages,
    ...hazard,
    files: { ...PICTURES, 'theme.css': large(THEME + css), ...files },
  });
}

async function checkPreload(t, name, hazard) {
  const visits = await checkImages(t, hazard);
  const { html, found, outcome } = visits.proxied;
  t.strictSame(found.preloaded, [name], `a preload fetches ${name}, and no other`, { outcome });
  // These pages have no style of their own.
  const limit = html.search(/<style|<\/head>/);
  const misplaced = preloadsOf(visits.proxied).filter(({ index }) => index > limit);
  t.strictSame(misplaced.flat(), [], 'it is in the head, ahead of any added CSS');
  return visits;
}

t.test('the image with fetchpriority="high" is preloaded, rather than an earlier one', (t) =>
  checkPreload(t, 'wide.png', {
    lead: image('other.png') + image('wide.png', 'fetchpriority="high"'),
  }),
);

t.test('the first large image is preloaded, rather than the logo', (t) =>
  checkPreload(t, 'wide.png', { top: LOGO, lead: image('wide.png'), content: image('other.png') }),
);

t.test('the background of the first large section is preloaded', (t) =>
  checkPreload(t, 'wide.png', {
    top: LOGO + SECTION,
    sheets: sheet('theme') + sheet('css/post'),
    files: { 'css/post.css': '.hero{min-height:600px;background:url(../wide.png) center/cover}' },
  }),
);

const responsive = {
  'an image with srcset': { lead: image('other.png', `${SRCSET} fetchpriority="high"`) },
  'a picture': {
    lead: `<picture><source media="(max-width: 600px)" srcset="narrow.png">
      ${image('wide.png', 'fetchpriority="high"')}</picture>`,
  },
  'a background under a media query': {
    top: SECTION,
    css: `.hero{min-height:600px;background-image:url(wide.png)}
      @media (max-width:767px){.hero{background-image:url(narrow.png)}}`,
  },
  'a background under a media query that is nested in its rule': {
    top: SECTION,
    css: `.hero{min-height:600px;background-image:url(wide.png);
      @media (max-width:767px){background-image:url(narrow.png)}}`,
  },
};

for (const [subject, hazard] of Object.entries(responsive)) {
  for (const [width, name] of Object.entries({ phone: 'narrow.png', desktop: 'wide.png' })) {
    t.test(`${subject} costs a ${width} one file, the origin's`, async (t) => {
      const { proxied } = await checkPreload(t, name, { ...hazard, width });
      t.strictSame(picturesOf(proxied), [name]);
    });
  }
}

t.test('a picture with a source of a newer type costs one file', async (t) => {
  const { proxied } = await checkImages(t, {
    lead: `<picture><source type="image/x-unknown" srcset="narrow.png">
      <source type="image/png" srcset="wide.png">
      ${image('other.png', 'fetchpriority="high"')}</picture>`,
  });
  t.strictSame(picturesOf(proxied), ['wide.png']);
});

t.test('the largest image loses loading="lazy", and no image further down does', async (t) => {
  const { proxied } = await checkPreload(t, 'wide.png', {
    lead: image('wide.png', 'loading="lazy"'),
    content: image('other.png', 'loading="lazy"'),
    // A lazy image does not hold `load` back.
    act: (page) => comesTrue(page, () => document.images[0].complete),
  });
  const [largest, further] = proxied.found.loading;
  t.not(largest, 'lazy');
  t.equal(further, 'lazy');
});

t.test('an image that a script reveals is preloaded, and hidden until then', (t) =>
  checkPreload(t, 'wide.png', {
    lead: `<div class="gallery" style="opacity: 0;">${image('wide.png')}</div>`,
    files: {
      'footer.js': `document.querySelector('.gallery').style.opacity = 1; log.push('shown');`,
    },
    delays: { 'footer.js': 250 },
    eachFrame: () => {
      const gallery = document.querySelector('.gallery');
      return !gallery || getComputedStyle(gallery).opacity === String(window.log.length);
    },
    frames: [true],
  }),
);

const placeholder = (url, attributes, copy) => ({
  lead: image(url, `class="lazyload" ${attributes}`),
  files: {
    'footer.js': `document.querySelectorAll('.lazyload').forEach(function (image) { ${copy} });`,
  },
  // The placeholder has loaded before the script replaces it.
  delays: { 'footer.js': 250 },
  act: (page) => comesTrue(page, () => document.images[0].naturalWidth > 2),
});
const copies = (...names) =>
  names.map((name) => `image.${name} = image.getAttribute('data-${name}');`).join('');
const LAZY_SRCSET = `data-src="other.png" ${SRCSET.replace(/srcset=|sizes=/g, 'data-$&')}`;

for (const [kind, url] of Object.entries({
  file: 'blank.png',
  'data: URL': `data:image/png;base64,${PICTURES['blank.png'].toString('base64')}`,
})) {
  t.test(`the real file is preloaded, and not the placeholder ${kind}`, (t) =>
    checkPreload(t, 'wide.png', placeholder(url, 'data-src="wide.png"', copies('src'))),
  );
}

for (const [width, name] of Object.entries({ phone: 'narrow.png', desktop: 'wide.png' })) {
  t.test(`a placeholder with data-srcset costs a ${width} one real file`, async (t) => {
    const hazard = placeholder('blank.png', LAZY_SRCSET, copies('sizes', 'srcset', 'src'));
    const { proxied } = await checkPreload(t, name, { ...hazard, width });
    t.strictSame(picturesOf(proxied).sort(), ['blank.png', name]);
  });
}

t.test("an image below a phone's first screen is preloaded on a desktop alone", async (t) => {
  const lead = `<p>${'Doors closing. '.repeat(20)}</p>`.repeat(3) + image('wide.png');
  await checkPreload(t, 'wide.png', { lead, width: 'desktop' });
  const { proxied } = await checkImages(t, { lead, width: 'phone' });
  t.strictSame(proxied.found.preloaded, []);
});

t.test("a slider's first slide is preloaded, rather than a marked image below it", (t) =>
  checkPreload(t, 'wide.png', {
    top: '<div class="slide"><img src="wide.png" alt=""></div>',
    lead: image('other.png', 'fetchpriority="high"'),
  }),
);

const HERO = '.hero{min-height:600px;background:url(other.png)}';
const onRoot = (change) => inline(`document.documentElement.${change}`);

for (const [subject, hazard] of Object.entries({
  'a background that depends on a class of the root': {
    head: onRoot("classList.add('webp')"),
    top: SECTION,
    css: `${HERO}.webp .hero{background:url(wide.png)}`,
  },
  'a background that depends on an attribute of the root': {
    head: onRoot("dataset.theme = 'dark'"),
    top: SECTION,
    css: `${HERO}[data-theme=dark] .hero{background:url(wide.png)}`,
  },
})) {
  t.test(`${subject} costs one file, the origin's`, async (t) => {
    const { proxied } = await checkImages(t, hazard);
    t.strictSame(picturesOf(proxied), ['wide.png']);
  });
}

for (const [subject, hazard] of Object.entries({
  'in a closed popover': { lead: `<div popover>${image('wide.png', 'loading="lazy"')}</div>` },
  'that an attribute of the root hides': {
    head: onRoot("dataset.theme = 'dark'"),
    lead: image('wide.png', 'class="day" loading="lazy"'),
    css: '[data-theme=dark] .day{display:none}',
  },
  'with display: none': { lead: image('wide.png', 'loading="lazy" style="display:none"') },
  'far below the first screen': {
    content: image('wide.png', 'loading="lazy" fetchpriority="high"'),
  },
})) {
  t.test(`an image ${subject} gets no preload, and stays lazy`, async (t) => {
    const { proxied } = await checkImages(t, hazard);
    t.strictSame(preloadsOf(proxied).flat(), []);
    t.strictSame(proxied.found.loading, ['lazy']);
  });
}

for (const [subject, hazard] of Object.entries({
  'a placeholder whose loader chooses among files': placeholder(
    'blank.png',
    'data-src="other.png" data-src-webp="wide.png"',
    "image.src = image.getAttribute('data-src-webp') || image.getAttribute('data-src');",
  ),
  'a placeholder whose loader ignores data-srcset': placeholder(
    'blank.png',
    LAZY_SRCSET,
    copies('src'),
  ),
  'an image with display: none in its attribute': {
    lead: image('wide.png', 'style="display:none"'),
  },
  'an image in a box that a sheet hides': {
    lead: `<div class="popup">${image('wide.png')}</div>`,
    css: '.popup{display:none}',
  },
  'the background of a hidden section': {
    top: SECTION,
    css: '.hero{display:none;min-height:600px;background:url(wide.png)}',
  },
  'a page with only a logo and a small background': {
    top: LOGO + SECTION,
    css: '.hero{height:40px;background:url(blank.png)}',
  },
  'with image.enabled off, the largest image': {
    settings: { image: { enabled: false } },
    lead: image('wide.png', 'fetchpriority="high"'),
  },
})) {
  t.test(`${subject} gets no preload`, async (t) => {
    const { proxied } = await checkImages(t, hazard);
    t.strictSame(preloadsOf(proxied).flat(), []);
    t.strictSame(proxied.found.preloaded, []);
  });
}
