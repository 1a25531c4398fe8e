/** https://html.spec.whatwg.org/multipage/parsing.html#the-stack-of-open-elements */
import { Declined } from '../declined.js';
import type { Box, Element } from '../page.js';
import { closeElement } from '../tokens/start-tag.js';
import { FOREIGN, IMPLIED_END, SCOPE, SPECIAL, tagNamed, type Tag } from '../tokens/tags.js';

/** Past this depth Chromium stops nesting. It also bounds the work that one tag can cause. */
export const MAX_DEPTH = 512;

/** A page may take one step for each byte and this many more, so that a small one has enough. */
const BASE_STEPS = 200_000;

/** A `template` has the mode of that name until its first tag shows what it holds. */
export type Mode =
  'body' | 'table' | 'section' | 'row' | 'cell' | 'caption' | 'columns' | 'template';

export interface OpenElement {
  /** That of an SVG or MathML element has a prefix, as in `svg title`, and equals no HTML name. */
  readonly name: string;
  readonly flags: number;
  readonly context: Element['context'];
  /** The insertion mode while this is the current element. */
  mode: Mode;
  open: boolean;
  /** An element of the page that ends when this one closes. */
  reported: Element | undefined;
  box: Box | undefined;
  lastChild: Box | undefined;
}

function opened({ name, flags }: Tag, context: Element['context'], mode: Mode): OpenElement {
  return {
    name,
    flags,
    context,
    mode,
    open: true,
    reported: undefined,
    box: undefined,
    lastChild: undefined,
  };
}

export class OpenElements {
  readonly items: OpenElement[];
  current: OpenElement;
  /** The start of the token being handled. */
  offset = 0;
  /** Nearly every block asks whether a paragraph is open. */
  private paragraphs = 0;

  private steps: number;

  constructor(pageLength: number) {
    this.steps = BASE_STEPS + pageLength;
    // One root stands for html, and for whichever of head and body is open.
    this.current = opened(tagNamed('html'), 'document', 'body');
    this.items = [this.current];
  }

  /**
   * Accounts for a walk over open elements. A megabyte of stray tags under hundreds of unclosed ones
   * would otherwise hold up every other request for seconds.
   */
  spend(steps: number): void {
    this.steps -= steps;
    if (this.steps < 0) throw new Declined('too-deep');
  }

  push(tag: Tag, mode: Mode = this.current.mode): OpenElement {
    const { name, flags } = tag;
    // The root stands for two elements, and the new element adds one more level.
    if (this.items.length + 2 > MAX_DEPTH) throw new Declined('too-deep');
    let { context } = this.current;
    if (name === 'template') context = 'template';
    else if (flags & FOREIGN && context === 'document') context = 'foreign';
    if (name === 'p') this.paragraphs++;
    this.current = opened(tag, context, mode);
    this.items.push(this.current);
    return this.current;
  }

  pop(): void {
    const closed = this.items.pop()!;
    closed.open = false;
    if (closed.name === 'p') this.paragraphs--;
    if (closed.reported) closeElement(closed.reported, this.offset, this.offset);
    this.current = this.items[this.items.length - 1]!;
  }

  /** Closes the element at `index` and all inside it. A negative index closes nothing. */
  closeFrom(index: number): void {
    if (index > 0) while (this.items.length > index) this.pop();
  }

  /** Takes an element out, and leaves open what is inside it. */
  remove(element: OpenElement): void {
    if (!element.open) return;
    element.open = false;
    this.items.splice(this.items.lastIndexOf(element), 1);
    this.current = this.items[this.items.length - 1]!;
  }

  insertAfter(anchor: OpenElement, element: OpenElement): void {
    element.open = true;
    this.items.splice(this.items.lastIndexOf(anchor) + 1, 0, element);
    this.current = this.items[this.items.length - 1]!;
  }

  /** The index of the innermost `name` with no element of the `boundary` kinds inside it, or -1. */
  find(name: string, boundary: number = SCOPE): number {
    if (name === 'p' && this.paragraphs === 0) return -1;
    for (let index = this.items.length - 1; index > 0; index--) {
      this.spend(1);
      const item = this.items[index]!;
      if (item.name === name) return index;
      if (item.flags & boundary) break;
    }
    return -1;
  }

  /** The index of the innermost element of the `kinds`. The root is a last resort. */
  innermost(kinds: number): number {
    let index = this.items.length - 1;
    while (index > 0 && !(this.items[index]!.flags & kinds)) index--;
    this.spend(this.items.length - index);
    return index;
  }

  inScope(element: OpenElement): boolean {
    return this.items.lastIndexOf(element) >= this.innermost(SCOPE);
  }

  closeImplied(except?: string): void {
    while (this.current.flags & IMPLIED_END && this.current.name !== except) this.pop();
  }

  /** The end tag of an element with no rule of its own does not reach past a block. */
  closeOrdinary(name: string): void {
    this.closeFrom(this.find(name, SPECIAL));
  }
}
