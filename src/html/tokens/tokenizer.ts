/**
 * htmlparser2's Tokenizer, made to jump. On its own it visits every character, and decides without
 * a tree where raw text and CDATA begin. This is the only file that relies on its private members;
 * test/html/tokenizer.test.js names any that a release changes.
 */
import { type QuoteType, Tokenizer, type TokenizerCallbacks } from 'htmlparser2';
import type { Steps } from '../../steps.js';

interface Internals {
  buffer: string;
  index: number;
  sectionStart: number;
  state: number;
  running: boolean;
  write(chunk: string): void;
  pause(): void;
  resume(): void;
  stateInTagName(code: number): void;
  stateInAttributeName(code: number): void;
}

const Base = Tokenizer as unknown as new (
  options: { decodeEntities: boolean },
  callbacks: TokenizerCallbacks,
) => Internals;

/* eslint-disable @typescript-eslint/no-unused-vars -- A reader overrides what it wants to hear. */
export abstract class TokenSink implements TokenizerCallbacks {
  /** Called at each `<!`. Returns the offset at which to go on. */
  readDeclaration?(start: number): number;
  /** The same at each start tag, for a reader that does not want it in pieces. */
  readStartTag?(start: number): number;

  /** Always true, which leaves it to the reader to say where raw text begins. */
  isInForeignContext(): boolean {
    return true;
  }

  onattribdata(_start: number, _end: number): void {}
  onattribend(_quote: QuoteType, _end: number): void {}
  onattribname(_start: number, _end: number): void {}
  onclosetag(_start: number, _end: number): void {}
  oncomment(_start: number, _index: number): void {}
  onopentagend(_index: number): void {}
  onopentagname(_start: number, _end: number): void {}
  onselfclosingtag(_index: number): void {}
  ontext(_start: number, _end: number): void {}
  onattribentity(): void {}
  oncdata(): void {}
  ondeclaration(): void {}
  onend(): void {}
  onprocessinginstruction(): void {}
  ontextentity(): void {}
}
/* eslint-enable */

export class JumpingTokenizer extends Base {
  private readonly textState = this.state;

  constructor(private readonly sink: TokenSink) {
    super({ decodeEntities: false }, sink);
  }

  /** Reads until the source ends, or a callback calls `pause`. */
  begin(source: string, from: number): void {
    this.index = this.sectionStart = from;
    this.write(source);
  }

  /** Reads all of it, and yields at each pause. */
  *run(source: string, from: number): Steps<void> {
    for (this.begin(source, from); !this.running; this.resume()) yield;
  }

  /** From inside a callback: makes `offset` the next character that is read. */
  continueAt(offset: number): void {
    this.index = offset - 1;
  }

  protected fastForwardTo(code: number): boolean {
    const found = this.buffer.indexOf(String.fromCharCode(code), this.index + 1);
    this.index = found < 0 ? this.buffer.length - 1 : found;
    return found >= 0;
  }

  override stateInTagName(code: number): void {
    if (this.sink.readStartTag) this.jumpTo(this.sink.readStartTag(this.sectionStart - 1));
    else super.stateInTagName(this.skipName(code));
  }

  override stateInAttributeName(code: number): void {
    super.stateInAttributeName(this.skipName(code));
  }

  /** Goes to the first character that is no letter or hyphen, and gives it. */
  private skipName(first: number): number {
    const { buffer } = this;
    let [code, at] = [first, this.index];
    while ((code > 0x3e || code === 0x2d) && at + 1 < buffer.length) code = buffer.charCodeAt(++at);
    this.index = at;
    return code;
  }

  protected stateBeforeDeclaration(): void {
    this.jumpTo(this.sink.readDeclaration!(this.index - 2));
  }

  private jumpTo(text: number): void {
    this.state = this.textState;
    this.continueAt((this.sectionStart = text));
  }
}
