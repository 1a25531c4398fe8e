/** What selectors and scripts could refer to in one start tag. */
import { unescape } from 'node:querystring';
import { asciiLowerCase, decodeValue } from '../page-text.js';
import type { Attribute, Box, Handler } from '../page.js';
import type { Tag } from './tags.js';

/** See `Page` for each. `names` leaves out those that `namesIn` gives. */
export interface Mentions {
  names: string[];
  variations: string[];
  types: string[];
  handlers: Omit<Handler, 'at'>[];
  variableStyles: string[];
}

const URL_ATTRIBUTES = new Set(['href', 'xlink:href', 'action', 'formaction']);
const CLASS_DIRECTIVE = 'data-wp-class--';
/** Variations are paired with each class of their element. */
const MAX_CLASSES = 48;
/** Needs neither decoding nor a change of case. */
const PLAIN = /^[a-z0-9_ -]*$/;
const MAY_BE_SCRIPT_URL = /^[\0- &j]/i;
const SCRIPT_URL = /^[\0- ]*javascript:/i;

function addClasses(names: string[], raw: string, encoding: string | undefined): string[] {
  const list = PLAIN.test(raw)
    ? raw.split(' ')
    : asciiLowerCase(decodeValue(raw, encoding)).split(/[\t\n\f\r ]/);
  for (const name of list) if (name) names.push(`.${name}`);
  return names;
}

const idName = (raw: string, encoding: string | undefined): string =>
  `#${asciiLowerCase(decodeValue(raw, encoding))}`;

/** An element's tag, classes and id, as in `Page.names`. */
export function namesIn(
  name: string,
  { classes, id }: Pick<Box, 'classes' | 'id'>,
  encoding: string | undefined,
): string[] {
  const names = classes ? addClasses([name], classes, encoding) : [name];
  if (id) names.push(idName(id, encoding));
  return names;
}

/** Undefined where there are none. The values of `raw` are as they are written. */
export function mentionsOf(
  tag: Tag,
  raw: readonly Attribute[],
  encoding: string | undefined,
): Mentions | undefined {
  let found: Mentions | undefined;
  const all = (): Mentions =>
    (found ??= { names: [], variations: [], types: [], handlers: [], variableStyles: [] });
  for (const { name, value } of raw) {
    if (name === 'class' || name === 'id') {
      // A browser that has to guess may also settle on UTF-8.
      if (encoding === undefined && !PLAIN.test(value)) {
        if (name === 'id') all().names.push(idName(value, 'utf-8'));
        else addClasses(all().names, value, 'utf-8');
      }
      if (name === 'class' && value.includes('is-style-'))
        addVariations(all().variations, tag, addClasses([], value, encoding));
    } else if (name === 'type') {
      all().types.push(`[type=${asciiLowerCase(decodeValue(value, encoding))}`);
    } else if (name === 'style') {
      const style = decodeValue(value, encoding);
      if (style.includes('--')) all().variableStyles.push(style);
    } else if (name.startsWith('on')) {
      all().handlers.push({ name, code: decodeValue(value, encoding) });
    } else if (name.startsWith(CLASS_DIRECTIVE)) {
      all().names.push(...classesOfDirective(name.slice(CLASS_DIRECTIVE.length)));
    } else if (URL_ATTRIBUTES.has(name) && MAY_BE_SCRIPT_URL.test(value)) {
      const url = decodeValue(value, encoding).replace(/[\t\n\r]/g, '');
      if (SCRIPT_URL.test(url))
        all().handlers.push({ name, code: unescape(url.replace(SCRIPT_URL, '')) });
    }
  }
  return found;
}

function addVariations(variations: string[], tag: Tag, all: string[]): void {
  const classes = all.slice(0, MAX_CLASSES);
  for (const variation of classes.filter((name) => name.startsWith('.is-style-'))) {
    for (const name of [tag.name, ...classes]) variations.push(name + variation);
  }
}

/** Newer versions of the Interactivity API read what follows `---` as the directive's own id. */
function classesOfDirective(suffix: string): string[] {
  const idStart = suffix.indexOf('---');
  return idStart > 0 ? [`.${suffix}`, `.${suffix.slice(0, idStart)}`] : [`.${suffix}`];
}
