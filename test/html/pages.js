/** Generates pages for the comparison with parse5. */

import fc from 'fast-check';

const oneOf = (values) => fc.constantFrom(...values);
const joined = (part, maxLength) =>
  fc.array(part, { maxLength, size: 'max' }).map((parts) => parts.join(''));
const concat = (...parts) => fc.tuple(...parts).map((values) => values.join(''));
const tagsOf = (names) => names.split(/\s+/).flatMap((name) => [`<${name}>`, `</${name}>`]);

const attribute = oneOf([
  ' class="a B"',
  " class='c&amp;d\te'",
  ' CLASS=f',
  ' id=Top',
  ' id = "x>y"',
  ' href=a.css?x=1&#038;ver=2&copy=3',
  ' media="a\r\nb"',
  ' hidden',
  ' title=',
  '/',
  ' =a',
  ' a"b=\'',
]);

const sheet = oneOf([
  '<style>a{}</style>',
  '<STYLE id=s>a>b{content:"</b><!--"}</style >',
  '<link rel=stylesheet href="a.css">',
  '<link rel=stylesheet href=b.css />',
  '<script>a<b</script>',
  '<meta name=a>',
  '<base href=/>',
]);

const text = oneOf([' ', '\n', 'text', ' a ', '&amp;', '< ', '<!-- <style> -->']);

const SLOPPY = 'a b i div p span ul li dl dd dt h1 h2 form button section pre center font label';
const TABLES = 'table table caption colgroup col tbody thead tr tr td td th';
const FOREIGN = 'svg svg math g title desc foreignObject mi mglyph annotation-xml';
const RARE = `html head body template template object select option optgroup ruby rt rb rtc nobr br hr
  img image input noscript textarea xmp iframe noembed noframes style script frame listing`;

const oddity = oneOf([
  ...['<!-->', '<!--->', '<!--', '-->', '--!>', '<!', '<?x>', '</>', '</ x>', '>', '<', '"', '\0'],
  ...['<![CDATA[', ']]>', '<!doctype html>', '&#32;', '</div a=">">', '</p/>', '<svg/>', '<g/>'],
  '<script><!--<script></script>--></script>',
  '<font size=1>',
  '<input type=hidden>',
  '<annotation-xml encoding=text/html>',
  '<template shadowrootmode=open>',
  '<select><option>a<optgroup><option><span>b</select>',
]);

const tagWithAttributes = concat(
  oneOf(['<div', '<link', '<b', '<svg', '<body', '</div']),
  joined(attribute, 3),
  fc.constant('>'),
);

const opening = oneOf([
  '<!doctype html>',
  '<!DOCTYPE html><html><head>',
  '<!doctype html><head></head>',
  '<!doctype html><body>',
  '<html>',
  '<!-- a --> <body>',
]);

const soup = (...parts) => joined(fc.oneof(sheet, text, ...parts), 30);
const tags = (names, weight) => ({ arbitrary: oneOf(tagsOf(names)), weight });

/** Unclosed and stray tags of the everyday kind. The scanner has to read every one of these. */
export const sloppyPage = concat(opening, soup(tags(SLOPPY, 6)), sheet);

/** Any tag after any other. The scanner may decline these. */
export const hostilePage = concat(
  opening,
  fc.oneof(
    soup(tags(SLOPPY, 3), tags(TABLES, 4)),
    soup(tags(SLOPPY, 2), tags(FOREIGN, 4), oddity),
    soup(tags('a b b i nobr p div', 8)),
    soup(tags('template template b div svg', 3), tags(TABLES, 2)),
    soup(tags('script', 2), oddity, oneOf(['<!--', '-->', '-', '<script ', '</script '])),
    soup(
      tags(SLOPPY, 2),
      tags(TABLES, 1),
      tags(FOREIGN, 1),
      tags(RARE, 2),
      oddity,
      tagWithAttributes,
    ),
  ),
  oneOf(['', '</table>', '</svg></template></table></table>', '--></script>']),
  sheet,
  oneOf(['', '</body></html>']),
);
