/** The same page and sheet, as other editors and systems save them. */
import t from 'tap';
import { rewrite } from './passes/fixture.js';

const html = `<!doctype html>\n<html>\n<head>\n<meta charset="utf-8">\n<link rel="stylesheet" href="/a.css">\n</head>\n<body>\n<p class="café">x</p>\n</body>\n</html>\n`;
const css = `.café {\n  content: "é";\n}\n.other {\n  top: 0;\n}\n`;
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

async function firstPaint(page, sheet) {
  const { reason, html: output } = await rewrite(page, {
    contentType: 'text/html',
    settings: { inline: { budget: 0 } },
    sheets: { '/a.css': sheet },
  });
  return reason ?? /<style data-hoistway="defer">(.*?)<\/style>/.exec(output)[1];
}

const clean = '.café{content:"é";}';
for (const [name, page, sheet, expected = clean] of [
  ['clean files', html, css],
  ['byte-order marks', `\ufeff${html}`, `\ufeff${css}`],
  ['CRLF', html.replaceAll('\n', '\r\n'), css.replaceAll('\n', '\r\n')],
  ['CR', html.replaceAll('\n', '\r'), css.replaceAll('\n', '\r')],
  [
    'upper-case markup',
    html.replace(/<\/?!?\w+|\w+=|stylesheet/g, (name) => name.toUpperCase()),
    css,
  ],
  ['a UTF-16 sheet', html, utf16(css)],
  ['a sheet that declares Latin-1', html, Buffer.from(`@charset "ISO-8859-1";${css}`, 'latin1')],
  [
    'both in Windows-1252',
    Buffer.from(html.replace('utf-8', 'windows-1252'), 'latin1'),
    Buffer.from(css, 'latin1'),
    '.caf\\e9 {content:"\\e9 ";}',
  ],
  ['a UTF-16 page', utf16(html), css, 'charset'],
]) {
  t.equal(await firstPaint(page, sheet), expected, name);
}
