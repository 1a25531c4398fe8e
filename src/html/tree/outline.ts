/**
 * Finds where the head and the body begin and end, and places the page's elements in them.
 * https://html.spec.whatwg.org/multipage/parsing.html#tree-construction
 */
import { Boxes } from '../boxes.js';
import { Declined } from '../declined.js';
import { documentMode } from './doctype.js';
import type { Inventory } from '../tokens/inventory.js';
import { readNoscript } from './noscript.js';
import { OpenElements, type OpenElement } from './open-elements.js';
import type { Element } from '../page.js';
import { isSpace } from '../tokens/raw-text.js';
import { closeElement, type StartTag } from '../tokens/start-tag.js';
import { isBetweenCells } from './tables.js';
import {
  FOREIGN,
  HEAD_CONTENT,
  RAW_TEXT,
  REPORTED,
  TABLE_PART,
  TABLE_SCOPE,
  UNRENDERED,
  type Tag,
} from '../tokens/tags.js';
import type { TokenHandler } from '../tokens/token-reader.js';
import { Tree } from './tree.js';

const DOCTYPE = /^<!doctype/i;
const MAYBE_SPACE_REFERENCE = /^&(?:#|Tab;|NewLine;)/;
/** The last two are `⚡` in UTF-8, as read where the page names no encoding, and with its variation selector. */
const AMP_ATTRIBUTES = ['amp', '⚡', '\u00e2\u0161\u00a1', '⚡\ufe0f'];

export class Outline implements TokenHandler {
  readonly elements: Element[] = [];
  readonly tree: Tree;
  readonly boxes: Boxes;
  headEnd = 0;
  headClose = 0;
  bodyStart = 0;
  bodyEnd = -1;
  contentEnd = 0;
  private phase: 'start' | 'head' | 'after-head' | 'body' = 'start';
  private readonly stack: OpenElements;
  /** The outermost open template, if it is a declarative shadow root: those are rendered. */
  private shadowRoot: OpenElement | undefined;
  private readonly tableStarts = new Map<OpenElement, number>();
  private lastSheetStart = -1;
  /** The last start tag before which a script could be inserted. */
  private lastOpening = 0;

  constructor(
    private readonly source: string,
    private readonly inventory: Inventory,
  ) {
    this.stack = new OpenElements(source.length);
    this.tree = new Tree(this.stack);
    this.boxes = new Boxes(this.stack);
  }

  startTag(token: StartTag): boolean {
    const { name, flags } = token.tag;
    // Neither leaves a body to write into.
    if (name === 'frameset' || name === 'plaintext') throw new Declined();
    const inTemplate = this.stack.current.context === 'template';
    if (this.phase !== 'body' && !inTemplate) this.startTagBeforeBody(token);
    this.placeHandlers(token);
    const before = this.stack.current;
    const foreign = this.tree.startTag(token);
    const { current } = this.stack;
    if (name === 'html' || name === 'body') this.boxes.describe(token);
    else if (this.phase === 'body' && !inTemplate) {
      const isOwn = foreign ? current === foreign : current.name === name;
      this.boxes.add(token, isOwn && current !== before && !current.box);
    }
    if (!(flags & UNRENDERED) && this.isRendered()) this.contentEnd = token.end;
    if (flags & REPORTED) this.report(token, foreign);
    if (foreign) return false;
    if (name === 'table') this.tableStarts.set(this.stack.current, token.start);
    if (name === 'template' && !inTemplate && token.value('shadowrootmode') !== undefined) {
      this.shadowRoot = this.stack.current;
    }
    this.extendHead(token.end);
    return (flags & RAW_TEXT) !== 0;
  }

  rawText(token: StartTag, textEnd: number, end: number): void {
    const { name, flags } = token.tag;
    if (flags & REPORTED) closeElement(this.elements.at(-1)!, textEnd, end);
    else if (name === 'noscript')
      readNoscript(this.source, { start: token.end, end: textEnd }, this.inventory, this.elements);
    else if (!(flags & UNRENDERED) && this.isRendered()) this.contentEnd = end;
    this.extendHead(end);
  }

  endTag(tag: Tag, start: number, end: number): void {
    const { name } = tag;
    if (this.stack.current.context === 'template') {
      this.tree.endTag(tag, start, end);
      return this.extendHead(end);
    }
    if (this.phase === 'start') throw new Declined('fragment');
    if (this.phase !== 'body') {
      if (name === 'head') return this.endHead(start);
      if (name !== 'body' && name !== 'html' && name !== 'br') return;
      this.beginBody(start, start);
    }
    // Of several, the last: the others come from whole documents pasted into a post.
    if (name === 'body' || (name === 'html' && this.bodyEnd < 0)) this.endBody(start);
    else if (name === 'br') this.contentEnd = end;
    this.tree.endTag(tag, start, end);
  }

  text(start: number, end: number): void {
    const { source } = this;
    let last = end;
    while (last > start && isSpace(source.charCodeAt(last - 1))) last--;
    if (this.phase !== 'body' && this.stack.current.context !== 'template') {
      if (last === start) return;
      if (this.phase === 'start') throw new Declined('fragment');
      while (isSpace(source.charCodeAt(start))) start++;
      if (MAYBE_SPACE_REFERENCE.test(source.slice(start, end))) throw new Declined();
      this.beginBody(start, start);
    }
    this.tree.text(source, start, end);
    if (last === start || !this.isRendered()) return;
    this.contentEnd = last;
    this.boxes.addText(last - start);
  }

  declaration(start: number, end: number): void {
    if (this.phase === 'start') {
      const text = this.source.slice(start, end);
      if (!DOCTYPE.test(text)) return;
      const mode = documentMode(text);
      if (!mode) throw new Declined('fragment');
      this.tree.documentMode = mode;
      this.phase = 'head';
    } else if (this.allowsCdata() && this.source.startsWith('<![CDATA[', start)) {
      // Browsers differ on whether an integration point, such as an SVG's title, allows CDATA.
      const disputed = this.stack.current.flags !== FOREIGN;
      if (disputed && this.source.indexOf('>', start) !== end - 1) throw new Declined();
      if (this.isRendered()) this.contentEnd = end;
    }
  }

  allowsCdata(): boolean {
    return (this.stack.current.flags & FOREIGN) !== 0;
  }

  finish(): void {
    const end = this.source.length;
    if (this.phase === 'start') throw new Declined('fragment');
    if (this.stack.current.context !== 'document') throw new Declined();
    if (this.phase !== 'body') this.beginBody(end, end);
    if (this.bodyEnd < 0) this.endBody(end);
  }

  private placeHandlers({ start }: StartTag): void {
    const { context, mode } = this.stack.current;
    if (context === 'document' && !this.tree.select && mode !== 'columns') this.lastOpening = start;
    const { handlers } = this.inventory;
    for (let index = handlers.length - 1; index >= 0 && handlers[index]!.at < 0; index--) {
      handlers[index]!.at = this.lastOpening;
    }
  }

  private startTagBeforeBody(token: StartTag): void {
    const { name, flags } = token.tag;
    if (this.phase === 'start') {
      if (name !== 'html' && name !== 'head' && name !== 'body') throw new Declined('fragment');
      this.phase = 'head';
    }
    if (name === 'html') {
      if (AMP_ATTRIBUTES.some((key) => token.value(key) !== undefined)) throw new Declined('amp');
    } else if (name === 'body') {
      this.beginBody(token.start, token.end);
    } else if (!(
      flags & HEAD_CONTENT ||
      name === 'head' ||
      (name === 'noscript' && this.phase === 'head')
    )) {
      this.beginBody(token.start, token.start);
    }
  }

  private endHead(offset: number): void {
    if (this.phase !== 'head') return;
    this.phase = 'after-head';
    this.headEnd = this.headClose = offset;
  }

  /** Styles and the like between `</head>` and `<body>` still go into the head. */
  private extendHead(offset: number): void {
    if (this.phase === 'after-head') this.headEnd = offset;
  }

  private beginBody(tokenStart: number, bodyStart: number): void {
    this.endHead(tokenStart);
    this.phase = 'body';
    this.bodyStart = this.contentEnd = bodyStart;
  }

  private endBody(offset: number): void {
    const { context, mode } = this.stack.current;
    // Markup inserted here would be dropped, moved, or not be HTML.
    if (context !== 'document' || this.tree.select || isBetweenCells(mode)) throw new Declined();
    this.bodyEnd = offset;
  }

  private isRendered(): boolean {
    const { context, reported } = this.stack.current;
    if (this.phase !== 'body' || reported) return false;
    return context !== 'template' || this.shadowRoot?.open === true;
  }

  private report(token: StartTag, foreign: OpenElement | undefined): void {
    const { context } = foreign ?? this.stack.current;
    const atRoot = this.stack.items.length === 1;
    const parent = !atRoot ? 'content' : this.phase === 'body' ? 'body' : 'head';
    const element = token.toElement(context, parent);
    this.elements.push(element);
    if (foreign?.open) foreign.reported = element;
    if (context !== 'template' && (element.name === 'link' || element.name === 'style')) {
      if (isBetweenCells(this.stack.current.mode)) this.checkOrderInTable(element);
      this.lastSheetStart = element.start;
    }
  }

  /** A sheet that is moved to before its table would overtake the sheets in the table. */
  private checkOrderInTable(sheet: Element): void {
    const { stack } = this;
    if (sheet.name === 'style' && stack.current.flags & (TABLE_PART | TABLE_SCOPE)) return;
    const tableStart = this.tableStarts.get(stack.items[stack.innermost(TABLE_SCOPE)]!) ?? 0;
    if (this.lastSheetStart > tableStart) throw new Declined();
  }
}
