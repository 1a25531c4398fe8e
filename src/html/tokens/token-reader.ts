/** Assembles the tokenizer's callbacks into whole tokens, and feeds the inventory on the way. */
import { QuoteType } from 'htmlparser2';
import type { Steps } from '../../steps.js';
import type { AttributeName, Inventory } from './inventory.js';
import { declarationEnd, endTagEnd, GREATER_THAN, rawTextEnd } from './raw-text.js';
import { StartTag } from './start-tag.js';
import type { Tag } from './tags.js';
import { JumpingTokenizer, type TokenSink } from './tokenizer.js';

/** A few milliseconds' worth, and more than most pages have. */
const tagsPerPause = 3000;

export interface TokenHandler {
  /** Returns whether raw text follows. */
  startTag(token: StartTag): boolean;
  /** The raw text after `token` stops at `textEnd`, and its end tag at `end`. */
  rawText(token: StartTag, textEnd: number, end: number): void;
  endTag(tag: Tag, start: number, end: number): void;
  text(start: number, end: number): void;
  /** A comment, doctype or CDATA section. */
  declaration(start: number, end: number): void;
  allowsCdata(): boolean;
}

/** A reader of a part of a page may want nothing but its start tags. */
type PartialHandler = Pick<TokenHandler, 'startTag'> & Partial<TokenHandler>;

export class TokenReader implements TokenSink {
  private readonly tokenizer = new JumpingTokenizer(this);
  private readonly token: StartTag;
  private attribute: AttributeName = { name: '', role: undefined };
  private attributeStart = 0;
  private valueStart = 0;
  private valueEnd = 0;
  /** Just past the last whole token. */
  private consumed = 0;
  private tags = 0;

  constructor(
    private readonly source: string,
    private readonly inventory: Inventory,
    private readonly handler: PartialHandler,
  ) {
    this.token = new StartTag(source, inventory.encoding);
  }

  /** Returns false if the source ends inside a tag, a comment or raw text. */
  *read(from: number): Steps<boolean> {
    this.consumed = from;
    yield* this.tokenizer.run(this.source, from);
    return this.consumed === this.source.length;
  }

  /** Always true, which leaves it to the handler to say where raw text begins. */
  isInForeignContext(): boolean {
    return true;
  }

  ontext(start: number, end: number): void {
    if (start >= end || start >= this.source.length) return;
    this.handler.text?.(start, end);
    this.consumed = end;
  }

  onopentagname(start: number, end: number): void {
    this.token.begin(this.inventory.tags.get(this.source, start, end), start - 1);
  }

  onattribname(start: number, end: number): void {
    this.attribute = this.inventory.attributes.get(this.source, start, end);
    this.attributeStart = start;
    this.valueStart = this.valueEnd = end;
  }

  onattribdata(start: number, end: number): void {
    this.valueStart = start;
    this.valueEnd = end;
  }

  onattribend(quote: QuoteType, end: number): void {
    const { attribute, valueStart, valueEnd } = this;
    const attributeEnd = quote === QuoteType.NoValue ? valueEnd : end;
    this.token.add(attribute, this.attributeStart, attributeEnd, valueStart, valueEnd);
    if (!attribute.role) return;
    const raw = this.source.slice(valueStart, valueEnd);
    if (attribute.role === 'class') this.token.classes ??= raw;
    else if (attribute.role === 'id') this.token.id ??= raw;
    this.inventory.attributeValue(attribute, raw, this.token.tag);
  }

  onopentagend(index: number): void {
    this.finishStartTag(index + 1, false);
  }

  onselfclosingtag(index: number): void {
    this.finishStartTag(index + 1, true);
  }

  onclosetag(start: number, nameEnd: number): void {
    const plain = this.source.charCodeAt(nameEnd) === GREATER_THAN;
    const end = plain ? nameEnd + 1 : endTagEnd(this.source, nameEnd);
    if (end < 0) return this.tokenizer.continueAt(this.source.length);
    this.handler.endTag?.(this.inventory.tags.get(this.source, start, nameEnd), start - 2, end);
    this.consumed = end;
    // The tokenizer would take a quoted `>` for the tag's own.
    if (!plain) this.tokenizer.continueAt(end - 1);
  }

  /** Only `<?…>` and `</…>` arrive here. */
  oncomment(_start: number, index: number): void {
    this.consumed = index + 1;
  }

  readDeclaration(start: number): number {
    const end = declarationEnd(this.source, start, this.handler.allowsCdata?.() ?? false);
    if (end < 0) return this.source.length;
    this.handler.declaration?.(start, end);
    return (this.consumed = end);
  }

  onattribentity(): void {}
  oncdata(): void {}
  ondeclaration(): void {}
  onend(): void {}
  onprocessinginstruction(): void {}
  ontextentity(): void {}

  private finishStartTag(end: number, selfClosing: boolean): void {
    const { token, source } = this;
    if (++this.tags % tagsPerPause === 0) this.tokenizer.pause();
    token.end = end;
    token.selfClosing = selfClosing;
    if (!this.handler.startTag(token)) {
      this.consumed = end;
      return;
    }
    const { name } = token.tag;
    const textEnd = rawTextEnd(source, name, end);
    const elementEnd = textEnd < 0 ? -1 : endTagEnd(source, textEnd + 2 + name.length);
    if (elementEnd < 0) return this.tokenizer.continueAt(source.length);
    this.handler.rawText?.(token, textEnd, elementEnd);
    this.consumed = elementEnd;
    this.tokenizer.continueAt(elementEnd);
  }
}
