/** Turns a theme.json style object into the declarations that WordPress prints for it. */

type Entry = [path: string, property: string];

const hyphenated = (name: string): string => name.replace(/[A-Z]/g, '-$&').toLowerCase();
const under = (group: string, keys: string[], prefix = ''): Entry[] =>
  keys.map((key) => [`${group}.${key}`, prefix + hyphenated(key)]);

const sides = ['top', 'right', 'bottom', 'left'];
const stroke = ['color', 'style', 'width'];
const corners = ['topLeft', 'topRight', 'bottomLeft', 'bottomRight'];

/** In the order of printing, in which a shorthand precedes what refines it. */
const properties: Entry[] = [
  ...under('border', [...stroke, 'radius'], 'border-'),
  ...corners.map((key): Entry => [`border.radius.${key}`, `border-${hyphenated(key)}-radius`]),
  ...sides.flatMap((side) => under(`border.${side}`, stroke, `border-${side}-`)),
  ['color.text', 'color'],
  ['color.gradient', 'background'],
  ['color.background', 'background-color'],
  ...under('dimensions', ['height', 'minHeight', 'minWidth', 'aspectRatio', 'width', 'objectFit']),
  ...under('outline', ['color', 'style', 'offset', 'width'], 'outline-'),
  ...['margin', 'padding'].flatMap((box) => [
    ...under('spacing', [box]),
    ...under(`spacing.${box}`, sides, `${box}-`),
  ]),
  ...under('typography', ['fontFamily', 'fontSize', 'fontStyle', 'fontWeight']),
  ...under('typography', ['letterSpacing', 'lineHeight']),
  ['typography.textColumns', 'column-count'],
  ...under('typography', ['textDecoration', 'textIndent', 'textShadow', 'textTransform']),
  ['typography.writingMode', 'writing-mode'],
  ['shadow', 'box-shadow'],
  // These two are layers of one declaration, the gradient on top.
  ['background.gradient', 'background-image'],
  ...under('background', ['backgroundImage', 'backgroundPosition', 'backgroundRepeat']),
  ...under('background', ['backgroundSize', 'backgroundAttachment']),
];

/** Returns text such as `color: red; margin: 0;`. Unknown keys and non-strings are left out. */
export function declarationsOf(style: object): string {
  const values = new Map<string, string[]>();
  for (const [path, property] of properties) {
    const given = path.split('.').reduce(member, style);
    const url = path === 'background.backgroundImage' && member(given, 'url');
    const value = url ? imageAt(url) : typeof given === 'string' && withVariable(given);
    if (value) values.set(property, [...(values.get(property) ?? []), value]);
  }
  return [...values].map(([property, layers]) => `${property}: ${layers.join(', ')};`).join(' ');
}

function member(parent: unknown, key: string): unknown {
  return (parent as Record<string, unknown> | null | undefined)?.[key];
}

/** `var:preset|color|vividRed` stands for `var(--wp--preset--color--vivid-red)`. */
function withVariable(value: string): string {
  if (!value.startsWith('var:')) return value;
  const names = value.slice('var:'.length).split('|');
  const words = /[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g;
  const slugs = names.map((name) => (name.match(words) ?? []).join('-').toLowerCase());
  return `var(--wp--${slugs.join('--')})`;
}

function imageAt(url: unknown): string | undefined {
  if (typeof url !== 'string') return undefined;
  let plain = url;
  try {
    // So that a URL which is encoded already is not encoded twice.
    plain = decodeURI(url);
  } catch {
    // A stray % shows that the URL was not encoded.
  }
  return `url( '${encodeURI(plain)}' )`;
}
