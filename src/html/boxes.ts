/** The tree of the body's elements, as light as it can be: attributes are read again on demand. */
import { atOnce } from '../steps.js';
import { classesIn } from './tokens/class-lists.js';
import { Inventory } from './tokens/inventory.js';
import type { OpenElements } from './tree/open-elements.js';
import type { Attribute, Box, Page } from './page.js';
import { asciiLowerCase, decodeValue } from './page-text.js';
import type { StartTag } from './tokens/start-tag.js';
import { TokenReader } from './tokens/token-reader.js';

function boxFor(name: string, parent?: Box): Box {
  return {
    name,
    start: 0,
    end: 0,
    parent,
    previous: undefined,
    classes: '',
    id: '',
    textBefore: 0,
  };
}

export class Boxes {
  private readonly root = boxFor('html');
  private readonly body = boxFor('body', this.root);
  readonly all = [this.root, this.body];
  private text = 0;
  /** The outermost open header or menu. */
  private menu: { open: boolean } | undefined;

  constructor(private readonly stack: OpenElements) {
    stack.current.box = this.body;
  }

  /** For an `html` or `body` tag. */
  describe(token: StartTag): void {
    const box = token.tag.name === 'html' ? this.root : this.body;
    if (box.end === 0) Object.assign(box, { start: token.start, end: token.end });
    box.classes ||= token.classes ?? '';
    box.id ||= token.id ?? '';
  }

  /** For a tag that the tree has just taken. */
  add({ tag: { name }, start, end, classes = '', id = '' }: StartTag, opened: boolean): void {
    const { items, current } = this.stack;
    let depth = items.length - (opened ? 2 : 1);
    // An element that the parser implies has no box.
    while (!items[depth]!.box) depth--;
    const around = items[depth]!;
    const { box: parent, lastChild: previous } = around;
    const box = { name, start, end, parent, previous, classes, id, textBefore: this.text };
    this.all.push((around.lastChild = box));
    if (!opened) return;
    current.box = box;
    if ((name === 'nav' || name === 'header') && !this.menu?.open) this.menu = current;
  }

  addText(bytes: number): void {
    if (!this.menu?.open) this.text += bytes;
  }
}

/** Its tag, classes and id, as in `Page.names`. */
export function namesOf({ name, classes, id }: Box, encoding: string | undefined): string[] {
  const read = (raw: string): string => asciiLowerCase(decodeValue(raw, encoding));
  const names = [name, ...classesIn(read(classes).replace(/[\t\n\f\r]/g, ' '))];
  return id ? [...names, `#${read(id)}`] : names;
}

export function attributesOf({ source, encoding }: Page, { start, end }: Box): Attribute[] {
  let attributes: Attribute[] = [];
  const reader = new TokenReader(source.slice(0, end), new Inventory(encoding), {
    startTag(token) {
      ({ attributes } = token.toElement('document', 'content'));
      return false;
    },
  });
  atOnce(reader.read(start));
  return attributes;
}
