/** Turns a page into whole tokens, and feeds the inventory on the way. */
import type { Steps } from '../../steps.js';
import type { Inventory } from './inventory.js';
import { knownTagsIn } from './known-tags.js';
import { declarationEnd, endTagEnd, GREATER_THAN, rawTextEnd } from './raw-text.js';
import { StartTag } from './start-tag.js';
import type { Tag } from './tags.js';
import { JumpingTokenizer, TokenSink } from './tokenizer.js';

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

export class TokenReader extends TokenSink {
  private readonly tokenizer = new JumpingTokenizer(this);
  private readonly known;
  /** Just past the last whole token. */
  private consumed = 0;
  private tags = 0;

  constructor(
    private readonly source: string,
    private readonly inventory: Inventory,
    private readonly handler: PartialHandler,
  ) {
    super();
    this.known = knownTagsIn(inventory.encoding);
  }

  /** Returns false if the source ends inside a tag, a comment or raw text. */
  *read(from: number): Steps<boolean> {
    this.consumed = from;
    yield* this.tokenizer.run(this.source, from);
    return this.consumed === this.source.length;
  }

  override ontext(start: number, end: number): void {
    if (start >= end || start >= this.source.length) return;
    this.handler.text?.(start, end);
    this.consumed = end;
  }

  override readStartTag(start: number): number {
    const { source } = this;
    if (++this.tags % tagsPerPause === 0) this.tokenizer.pause();
    const written = this.known.at(source, start);
    if (!written) return source.length;
    this.inventory.addStartTag(written);
    const token = new StartTag(source, start, written);
    if (!this.handler.startTag(token)) return (this.consumed = token.end);

    const { name } = token.tag;
    const textEnd = rawTextEnd(source, name, token.end);
    const end = textEnd < 0 ? -1 : endTagEnd(source, textEnd + 2 + name.length);
    if (end < 0) return source.length;
    this.handler.rawText?.(token, textEnd, end);
    return (this.consumed = end);
  }

  override onclosetag(start: number, nameEnd: number): void {
    const plain = this.source.charCodeAt(nameEnd) === GREATER_THAN;
    const end = plain ? nameEnd + 1 : endTagEnd(this.source, nameEnd);
    if (end < 0) return this.tokenizer.continueAt(this.source.length);
    const tag = this.known.tags.get(this.source, start, nameEnd);
    this.inventory.addTag(tag);
    this.handler.endTag?.(tag, start - 2, end);
    this.consumed = end;
    // The tokenizer would take a quoted `>` for the tag's own.
    if (!plain) this.tokenizer.continueAt(end - 1);
  }

  /** Only `<?…>` and `</…>` arrive here. */
  override oncomment(_start: number, index: number): void {
    this.consumed = index + 1;
  }

  override readDeclaration(start: number): number {
    const end = declarationEnd(this.source, start, this.handler.allowsCdata?.() ?? false);
    if (end < 0) return this.source.length;
    this.handler.declaration?.(start, end);
    return (this.consumed = end);
  }
}
