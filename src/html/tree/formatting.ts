/**
 * An unclosed `<b>` is opened again in whatever follows, and so can come to wrap a footer's styles.
 * https://html.spec.whatwg.org/multipage/parsing.html#the-list-of-active-formatting-elements
 */
import { Parser } from 'htmlparser2';
import { Declined } from '../declined.js';
import { MAX_DEPTH, type OpenElement, type OpenElements } from './open-elements.js';
import type { StartTag } from '../tokens/start-tag.js';
import { SPECIAL } from '../tokens/tags.js';

interface Entry {
  element: OpenElement;
  readonly markup: string;
  signature: string | undefined;
}

export class FormattingElements {
  /** The entries since the last marker. */
  private entries: Entry[] = [];
  private readonly outer: Entry[][] = [];

  constructor(private readonly stack: OpenElements) {}

  get needsReopening(): boolean {
    const { entries } = this;
    return entries.length > 0 && !entries[entries.length - 1]!.element.open;
  }

  pushMarker(): void {
    this.outer.push(this.entries);
    this.entries = [];
  }

  popMarker(): void {
    this.entries = this.outer.pop() ?? [];
  }

  reopen(): void {
    if (!this.needsReopening) return;
    const first = this.entries.findLastIndex((entry) => entry.element.open) + 1;
    this.stack.spend(this.entries.length - first);
    for (const entry of this.entries.slice(first)) entry.element = this.stack.push(entry.element);
  }

  open(token: StartTag): void {
    const { name } = token.tag;
    this.stack.spend(this.entries.length);
    const link = name === 'a' ? this.last(name) : undefined;
    if (link) {
      const { element } = link;
      this.close(name);
      if (link.element === element) this.forget(link);
      this.stack.remove(element);
    }
    this.reopen();
    if (name === 'nobr' && this.stack.find(name) > 0) {
      this.close(name);
      this.reopen();
    }
    const markup = token.source.slice(token.start, token.end);
    const entry: Entry = { element: this.stack.push(token.tag), markup, signature: undefined };
    if (this.entries.length >= 3) this.limitCopies(entry);
    if (this.entries.push(entry) > MAX_DEPTH) throw new Declined('too-deep');
  }

  /** https://html.spec.whatwg.org/multipage/parsing.html#adoption-agency-algorithm */
  close(name: string): void {
    const { stack } = this;
    stack.spend(this.entries.length);
    if (stack.current.name === name) {
      const entry = this.entryOf(stack.current);
      if (!entry || entry === this.entries.at(-1)) {
        if (entry) this.entries.pop();
        return stack.pop();
      }
    }
    for (let round = 0; round < 8; round++) {
      const entry = this.last(name);
      if (!entry) return stack.closeOrdinary(name);
      if (!entry.element.open) return this.forget(entry);
      if (!stack.inScope(entry.element)) return;
      const index = stack.items.lastIndexOf(entry.element);
      const block = stack.items.findIndex((item, at) => at > index && item.flags & SPECIAL);
      if (block < 0) {
        stack.closeFrom(index);
        return this.forget(entry);
      }
      this.moveIntoBlock(entry, index, block);
    }
  }

  private moveIntoBlock(entry: Entry, index: number, blockIndex: number): void {
    const { stack } = this;
    const block = stack.items[blockIndex]!;
    const between = stack.items.slice(index + 1, blockIndex).reverse();
    stack.spend(between.length * this.entries.length);
    let bookmark: Entry | undefined;
    for (const [distance, element] of between.entries()) {
      const inner = this.entryOf(element);
      if (inner && distance < 3) {
        bookmark ??= inner;
      } else {
        if (inner) this.forget(inner);
        stack.remove(element);
      }
    }
    if (bookmark) {
      this.forget(entry);
      this.entries.splice(this.entries.indexOf(bookmark) + 1, 0, entry);
    }
    stack.remove(entry.element);
    entry.element = { ...entry.element };
    stack.insertAfter(block, entry.element);
  }

  /** The list keeps at most three elements with the same name and attributes. */
  private limitCopies(added: Entry): void {
    const namesakes = this.entries.filter((entry) => entry.element.name === added.element.name);
    if (namesakes.length < 3) return;
    const copies = namesakes.filter((entry) => signature(entry) === signature(added));
    if (copies.length >= 3) this.forget(copies[0]!);
  }

  private last(name: string): Entry | undefined {
    return this.entries.findLast((entry) => entry.element.name === name);
  }

  private entryOf(element: OpenElement): Entry | undefined {
    return this.entries.findLast((entry) => entry.element === element);
  }

  private forget(entry: Entry): void {
    const index = this.entries.lastIndexOf(entry);
    if (index >= 0) this.entries.splice(index, 1);
  }
}

/** Needed so seldom that reading the tag again is cheaper than keeping everyone's attributes. */
function signature(entry: Entry): string | undefined {
  if (entry.signature === undefined) {
    new Parser({
      onopentag(_name, attributes) {
        entry.signature = JSON.stringify(Object.entries(attributes).sort());
      },
    }).end(entry.markup);
  }
  return entry.signature;
}
