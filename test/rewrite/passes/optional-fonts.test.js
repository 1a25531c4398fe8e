import t from 'tap';
import { link, page, rewrite, style } from './rewriting.js';

const google = 'https://fonts.googleapis.com/css2?family=Lora';
const face = (display) => `@font-face{font-family:a;src:url(/a.woff2);${display}}`;
const optional = face('font-display:optional');
const large = (css, name = 'unused') =>
  css + Array.from({ length: 3000 }, (_, n) => `.${name}-${n}{top:${n}px}`).join('');
const sheets = {
  '/optional.css': optional,
  '/imports.css': '@import "/optional.css";',
  '/faces.css': large(face('font-display:swap')),
  '/layers.css': large('@layer a{p{top:0}}'),
  '/plain.css': large('p{top:0}'),
  '/both.css': large(optional),
  '/blocks.css': large(face(''), 'wp-block-absent'),
  '/small.css': face(''),
};
const lastSheet = async (head) =>
  (await rewrite(page([head]), { sheets, only: ['blocks', 'inline', 'defer', 'fonts'] })).sheets.at(
    -1,
  );

for (const [place, declared] of Object.entries({
  'a style': style(optional),
  'a style, in capitals and with spaces': style(face('FONT-DISPLAY : /**/ Optional ')),
  'a style too large to read': style(optional + large('').repeat(3)),
  'a linked sheet': link('/optional.css'),
  'an imported sheet': link('/imports.css'),
  "a font service's link": link(`${google}&display=optional`),
  "a font service's import": style(`@import "${google}&display=optional";`),
})) {
  t.test(`beside an optional font in ${place}, no sheet loads late`, async (t) => {
    for (const href of ['/faces.css', '/layers.css', '/blocks.css', '/plain.css', google]) {
      t.hasStrict(await lastSheet(declared + link(href)), { reason: 'optional-font' }, href);
    }
    const imported = style(`@import "${google}";p{top:0}`);
    t.match((await rewrite(page([imported + declared]), { sheets })).html, imported);
    t.strictSame((await lastSheet(declared + link('/small.css'))).passes, ['inline']);
  });
}

t.test('a large sheet with an optional font of its own goes on blocking', async (t) => {
  t.hasStrict(await lastSheet(link('/both.css')), { reason: 'optional-font' });
});

t.test('other displays, and CSS that does not apply, hold nothing back', async (t) => {
  for (const head of [
    style(face('font-display:swap')),
    `<template>${style(optional)}</template>`,
  ]) {
    for (const [href, pass] of [
      ['/faces.css', 'defer'],
      ['/layers.css', 'defer'],
      ['/blocks.css', 'blocks'],
      [google, 'fonts'],
    ]) {
      t.strictSame((await lastSheet(head + link(href))).passes, [pass], href);
    }
  }
});
