/** The tree of the body's elements. */
import type { OpenElements } from './tree/open-elements.js';
import type { Attribute, Box } from './page.js';
import { namesIn } from './tokens/mentions.js';
import type { StartTag } from './tokens/start-tag.js';
import type { WrittenTag } from './tokens/written-tag.js';

/** Few boxes are ever asked for their attributes, so those are made on demand. */
class LightBox implements Box {
  start = 0;
  end = 0;
  classes = '';
  id = '';
  private written: WrittenTag | undefined;
  private placed: Attribute[] | undefined;

  constructor(
    readonly name: string,
    public names: readonly string[],
    readonly parent: Box | undefined,
    readonly previous: Box | undefined = undefined,
    readonly textBefore = 0,
  ) {}

  get attributes(): Attribute[] {
    return (this.placed ??= this.written?.attributesAt(this.start) ?? []);
  }

  take({ start, end, written }: StartTag): void {
    this.start = start;
    this.end = end;
    this.written = written;
    this.classes = written.classes;
    this.id = written.id;
    this.names = written.names;
  }
}

export class Boxes {
  private readonly root = new LightBox('html', ['html'], undefined);
  private readonly body = new LightBox('body', ['body'], this.root);
  readonly all: Box[] = [this.root, this.body];
  private text = 0;
  /** The outermost open header or menu. */
  private menu: { open: boolean } | undefined;

  constructor(private readonly stack: OpenElements) {
    stack.current.box = this.body;
  }

  /** For an `html` or `body` tag. A second one adds what the first lacks. */
  describe(token: StartTag): void {
    const box = token.tag.name === 'html' ? this.root : this.body;
    if (box.end === 0) return box.take(token);
    const { classes, id, encoding } = token.written;
    if ((box.classes || !classes) && (box.id || !id)) return;
    box.classes ||= classes;
    box.id ||= id;
    box.names = namesIn(box.name, box, encoding);
  }

  /** For a tag that the tree has just taken. */
  add(token: StartTag, opened: boolean): void {
    const { name } = token.tag;
    const { items, current } = this.stack;
    let depth = items.length - (opened ? 2 : 1);
    // An element that the parser implies has no box.
    while (!items[depth]!.box) depth--;
    const around = items[depth]!;
    const box = new LightBox(name, token.written.names, around.box, around.lastChild, this.text);
    box.take(token);
    this.all.push((around.lastChild = box));
    if (!opened) return;
    current.box = box;
    if ((name === 'nav' || name === 'header') && !this.menu?.open) this.menu = current;
  }

  addText(bytes: number): void {
    if (!this.menu?.open) this.text += bytes;
  }
}
