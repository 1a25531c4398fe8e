/** The sheets of Google Fonts and Bunny Fonts, for both versions of their query. */

const DISPLAYS = ['auto', 'block', 'swap', 'fallback', 'optional'];

/** `400,700italic,300i,bold` */
const listedFaces = (variants) =>
  variants.split(',').map((variant) => ({
    weight: /\d{3}/.exec(variant)?.[0] ?? (variant.startsWith('b') ? '700' : '400'),
    italic: /(i|italic)$/.test(variant),
  }));

/** `ital,wght@0,400;1,300..700` */
function facesOnAxes(variants) {
  const [axes, tuples] = variants.split('@');
  return tuples.split(';').map((tuple) => {
    const valueOf = (axis) => tuple.split(',')[axes.split(',').indexOf(axis)];
    return {
      weight: valueOf('wght')?.replace('..', ' ') ?? '400',
      italic: valueOf('ital') === '1',
    };
  });
}

/** The Latin subset of each face that `url` asks for, with its file under `filesAt`. */
export function fontSheet({ searchParams }, filesAt) {
  const display = searchParams.get('display');
  const families = searchParams.getAll('family').flatMap((value) => value.split('|'));
  const rules = families.filter(Boolean).flatMap((family) => {
    const [given, variants = ''] = family.split(':');
    // Bunny Fonts takes open-sans for Open Sans.
    const name = given.replace(/[^\w ]/g, ' ');
    return (variants.includes('@') ? facesOnAxes : listedFaces)(variants).map(
      ({ weight, italic }) => {
        const style = italic ? 'italic' : 'normal';
        const file = `${name}/${weight}-${style}.woff2`.toLowerCase().replaceAll(' ', '-');
        const descriptors = [
          `font-family: '${name}'`,
          `font-style: ${style}`,
          `font-weight: ${weight}`,
          ...(DISPLAYS.includes(display) ? [`font-display: ${display}`] : []),
          `src: url(${filesAt}/${filesAt.includes('bunny') ? file.replace('/', '/files/') : `s/${file}`}) format('woff2')`,
          'unicode-range: U+0000-00FF, U+0131, U+0152-0153, U+2000-206F, U+20AC, U+2122',
        ];
        return `@font-face {\n${descriptors.map((line) => `  ${line};\n`).join('')}}\n`;
      },
    );
  });
  return [...new Set(rules)].join('');
}
