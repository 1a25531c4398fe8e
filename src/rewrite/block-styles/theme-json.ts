/** Reads `styles.blocks` of a theme.json, and names each part that it leaves out. */
import { isNode, LineCounter, parseDocument } from 'yaml';
import { fileFault } from '../../errors.js';
import { readTextFile } from '../../settings/text-file.js';
import { type BlockStyle, compile, reading, slug, type Warn } from './block-style.js';
import { customCss } from './custom-css.js';
import { declarationsOf } from './declarations.js';
import { elementSelectors, levelled, plain, selectorsOf, type Spelling } from './selectors.js';

type Path = string[];
type Entry = [key: string, value: unknown, path: Path];
/** The selectors for a group of styles, such as `border`. */
type Target = (group?: string) => string[];

const descriptive = ['$schema', 'version', 'title', 'description', 'slug'];
/** In the order that WordPress prints them, which decides between them. */
const states = [':link', ':any-link', ':visited', ':hover', ':focus', ':focus-visible', ':active'];

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function readThemeJson(file: string, warn: Warn): BlockStyle[] {
  const { root, placeOf } = parse(file);
  const unsupported = new Set<string>();
  const skip = (path: Path): string => (unsupported.add(path.join('.')), '');

  function entriesOf(value: unknown, path: Path): Entry[] {
    if (!isObject(value)) throw fileFault(placeOf(path), 'It must be an object, in { }.');
    return Object.entries(value).map(([key, child]) => [key, child, [...path, key]]);
  }

  /** Keeps the values that give CSS. Each is compiled alone, so that an error can name it. */
  function checkValues(value: unknown, path: Path, wrap: (value: unknown) => object): unknown {
    const isImage = isObject(value) && path.at(-1) === 'backgroundImage' && 'url' in value;
    if (isObject(value) && !isImage && !('ref' in value)) {
      const checked = entriesOf(value, path).map(([key, child, at]) => [
        key,
        checkValues(child, at, (leaf) => wrap({ [key]: leaf })),
      ]);
      return Object.fromEntries(checked);
    }
    const leaf = typeof value === 'number' ? String(value) : value;
    const css = typeof leaf === 'string' || isImage ? declarationsOf(wrap(leaf)) : '';
    if (!css) return void (value === null || value === '' || skip(path));
    if (!isImage && /[{}]/.test(css)) throw fileFault(placeOf(path), 'A value cannot hold { or }.');
    compile(`a{${css}}`, () => placeOf(path));
    return leaf;
  }

  function cssOf(style: unknown, path: Path, target: Target, spell: Spelling): string {
    const parts = entriesOf(style, path).map(([key, value, at]): [number, string] => {
      // Only a block may have variations, and `stylesOf` reads those.
      if (key === 'variations') return [0, path.length === 3 ? '' : skip(at)];
      if (key === 'css') {
        if (typeof value !== 'string') throw fileFault(placeOf(at), 'It must be a string of CSS.');
        return [3, customCss(value, target(), spell, placeOf(at))];
      }
      if (states.includes(key)) {
        const inState: Target = (group) => target(group).map((selector) => selector + key);
        return [1 + states.indexOf(key) / states.length, cssOf(value, at, inState, spell)];
      }
      if (key === 'elements') {
        const rules = entriesOf(value, at).map((entry) => elementCss(entry, target, spell));
        return [2, rules.join('')];
      }
      if (key === 'blocks' || /^[@:-]/.test(key)) return [0, skip(at)];
      const known = checkValues(value, at, (leaf) => ({ [key]: leaf }));
      const declarations = declarationsOf({ [key]: known });
      return [0, declarations && `${spell(target(key))} { ${declarations} }`];
    });
    // All rules have the same specificity, so the more particular ones have to come later.
    return parts
      .sort(([a], [b]) => a - b)
      .map(([, css]) => css)
      .join('');
  }

  function elementCss([name, style, path]: Entry, target: Target, spell: Spelling): string {
    const inside = Object.hasOwn(elementSelectors, name) && elementSelectors[name];
    if (!inside) return skip(path);
    const within: Target = () =>
      target().flatMap((outer) => inside.map((own) => `${outer} ${own}`));
    return cssOf(style, path, within, spell);
  }

  function stylesOf([block, style, path]: Entry): BlockStyle[] {
    const halves = block.split('/');
    if (halves.length !== 2 || !halves.every((half) => slug.test(half))) {
      throw fileFault(placeOf(path), 'A block is named NAMESPACE/BLOCK, as in core/button.');
    }
    const one = (value: unknown, at: Path, variation?: string): BlockStyle => {
      if (variation !== undefined && !slug.test(variation)) {
        throw fileFault(
          placeOf(at),
          'A variation is named in lower-case letters, digits and hyphens.',
        );
      }
      const target: Target = (group) => selectorsOf(block, variation, group);
      const [css = '', olderCss] = [levelled, plain].map((spell) =>
        compile(cssOf(value, at, target, spell), () => placeOf(at)),
      );
      return { block, variation, css, olderCss };
    };
    const own = one(style, path);
    const { variations = {} } = style as Record<string, unknown>;
    const varied = entriesOf(variations, [...path, 'variations']);
    return [own, ...varied.map(([name, value, at]) => one(value, at, name))];
  }

  const styles = entriesOf(root, []).flatMap(([key, value, path]) => {
    if (key === 'styles') return entriesOf(value, path);
    if (!descriptive.includes(key)) skip(path);
    return [];
  });
  const found = styles.flatMap(([key, value, path]) =>
    key === 'blocks' ? entriesOf(value, path).flatMap(stylesOf) : (skip(path), []),
  );
  if (unsupported.size > 0)
    warn(`${file}: not supported, and left out: ${[...unsupported].join(', ')}.`);
  return found;
}

/** JSON is YAML, whose parser knows the line of each value. */
function parse(file: string): { root: unknown; placeOf: (path: Path) => string } {
  const text = reading(file, () => readTextFile(file));
  const lineCounter = new LineCounter();
  const document = parseDocument(text.replaceAll('\t', ' '), {
    lineCounter,
    schema: 'json',
    prettyErrors: false,
    logLevel: 'error',
    // As in PHP, the last of a repeated key counts.
    uniqueKeys: false,
  });
  const lineOf = (offset = 0): string => `${file}, line ${lineCounter.linePos(offset).line}`;
  const [error] = document.errors;
  if (error) throw fileFault(lineOf(error.pos[0]), `Not valid JSON: ${error.message}.`);
  if (text.includes('\uFFFD')) {
    throw fileFault(lineOf(text.indexOf('\uFFFD')), 'This is not UTF-8. Save the file as UTF-8.');
  }
  return {
    root: document.toJS() as unknown,
    placeOf(path) {
      const node = document.getIn(path, true);
      return [lineOf(isNode(node) ? node.range?.[0] : 0), path.join('.')]
        .filter(Boolean)
        .join(', ');
    },
  };
}
