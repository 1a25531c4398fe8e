/** SVG and MathML. https://html.spec.whatwg.org/multipage/parsing.html#parsing-main-inforeign */
import { Declined } from '../declined.js';
import type { OpenElement, OpenElements } from './open-elements.js';
import type { StartTag } from '../tokens/start-tag.js';
import {
  BREAKS_OUT,
  FOREIGN,
  HTML_INTEGRATION,
  SCOPE,
  SPECIAL,
  TEXT_INTEGRATION,
} from '../tokens/tags.js';

const BOUNDARY = SPECIAL | SCOPE;
const ANNOTATION = 'math annotation-xml';
const HTML_ENCODING = /^(?:text\/html|application\/xhtml\+xml)$/i;
const FLAGS = new Map([
  ...['foreignobject', 'desc', 'title'].map(
    (name) => [`svg ${name}`, BOUNDARY | HTML_INTEGRATION] as const,
  ),
  ...['mi', 'mo', 'mn', 'ms', 'mtext'].map(
    (name) => [`math ${name}`, BOUNDARY | TEXT_INTEGRATION] as const,
  ),
  [ANNOTATION, BOUNDARY],
]);

export function holdsHtml({ flags }: OpenElement): boolean {
  return !(flags & FOREIGN) || (flags & (HTML_INTEGRATION | TEXT_INTEGRATION)) !== 0;
}

/** Whether the tag makes a foreign child of the current element. One that breaks out closes them. */
export function staysForeign(stack: OpenElements, token: StartTag): boolean {
  const { current } = stack;
  const { name, flags } = token.tag;
  if (current.flags & TEXT_INTEGRATION) return name === 'mglyph' || name === 'malignmark';
  if (holdsHtml(current) || (current.name === ANNOTATION && name === 'svg')) return false;
  const styledFont =
    name === 'font' && ['color', 'face', 'size'].some((key) => token.value(key) !== undefined);
  if (!(flags & BREAKS_OUT) && !styledFont) return true;
  breakOut(stack);
  return false;
}

/** `within` is the name of the foreign element around it, or its own where it is the root. */
export function openForeign(stack: OpenElements, token: StartTag, within: string): OpenElement {
  const name = `${within.startsWith('svg') ? 'svg' : 'math'} ${token.tag.name}`;
  let flags = FOREIGN | (FLAGS.get(name) ?? 0);
  if (name === ANNOTATION && HTML_ENCODING.test(token.value('encoding') ?? '')) {
    flags |= HTML_INTEGRATION;
  }
  const element = stack.push({ name, flags });
  if (token.written.selfClosing) stack.pop();
  return element;
}

/** Returns the element that an end tag closed, or undefined where HTML's rules take over. */
export function closeForeign(stack: OpenElements, name: string): OpenElement | undefined {
  if (name === 'p' || name === 'br') return void breakOut(stack);
  const svg = `svg ${name}`;
  const math = `math ${name}`;
  for (let index = stack.items.length - 1; stack.items[index]!.flags & FOREIGN; index--) {
    stack.spend(1);
    const element = stack.items[index]!;
    if (element.name !== svg && element.name !== math) continue;
    stack.closeFrom(index);
    return element;
  }
  return undefined;
}

/** Parsers disagree on whether an end tag closes an integration point that has HTML open in it. */
export function checkStrayEndTag(stack: OpenElements, name: string): void {
  const boundary = stack.items[stack.innermost(SPECIAL)]!;
  if (boundary.flags & FOREIGN && boundary.name.endsWith(` ${name}`)) throw new Declined();
}

function breakOut(stack: OpenElements): void {
  while (!holdsHtml(stack.current)) stack.pop();
}
