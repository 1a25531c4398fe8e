/** Assembles the tokenizer's callbacks for one start tag. */
import { QuoteType } from 'htmlparser2';
import type { Attribute } from '../page.js';
import type { NameTable } from './name-table.js';
import type { Tag } from './tags.js';
import { JumpingTokenizer, TokenSink } from './tokenizer.js';
import { WrittenTag } from './written-tag.js';

interface Vocabulary {
  encoding: string | undefined;
  tags: NameTable<Tag>;
  attributes: NameTable<string>;
}

export class TagReader extends TokenSink {
  private readonly tokenizer = new JumpingTokenizer(this);
  private readonly raw: Attribute[] = [];
  private start = 0;
  private tag: Tag | undefined;
  private written: WrittenTag | undefined;

  constructor(
    private readonly source: string,
    private readonly vocabulary: Vocabulary,
  ) {
    super();
  }

  /** `start` is at the tag's `<`. Undefined where the source ends inside the tag. */
  read(start: number): WrittenTag | undefined {
    this.start = start;
    this.tokenizer.begin(this.source, start);
    return this.written;
  }

  override onopentagname(start: number, end: number): void {
    this.tag = this.vocabulary.tags.get(this.source, start, end);
  }

  override onattribname(start: number, end: number): void {
    const name = this.vocabulary.attributes.get(this.source, start, end);
    this.raw.push({ name, value: '', start: start - this.start, end: end - this.start });
  }

  override onattribdata(start: number, end: number): void {
    this.raw[this.raw.length - 1]!.value = this.source.slice(start, end);
  }

  override onattribend(quote: QuoteType, end: number): void {
    if (quote !== QuoteType.NoValue) this.raw[this.raw.length - 1]!.end = end - this.start;
  }

  override onopentagend(index: number): void {
    this.finish(index + 1, false);
  }

  override onselfclosingtag(index: number): void {
    this.finish(index + 1, true);
  }

  private finish(end: number, selfClosing: boolean): void {
    const { encoding } = this.vocabulary;
    this.written = new WrittenTag(this.tag!, end - this.start, selfClosing, this.raw, encoding);
    this.tokenizer.pause();
  }
}
