import { attribute, type Element } from '../page.js';
import type { Tag } from './tags.js';
import type { WrittenTag } from './written-tag.js';

/** A start tag at its place in a page. */
export class StartTag {
  readonly tag: Tag;
  readonly end: number;

  constructor(
    readonly source: string,
    readonly start: number,
    readonly written: WrittenTag,
  ) {
    this.tag = written.tag;
    this.end = start + written.length;
  }

  value(name: string): string | undefined {
    return attribute(this.written, name);
  }

  toElement(context: Element['context'], parent: Element['parent']): Element {
    const { start, end } = this;
    const attributes = this.written.attributesAt(start);
    const name = this.tag.name as Element['name'];
    return { name, start, end, attributes, content: { start: end, end }, context, parent };
  }
}

/** Extends an element over its content and its end tag. */
export function closeElement(element: Element, contentEnd: number, end: number): void {
  element.end = end;
  if (element.name === 'style' || element.name === 'script') element.content.end = contentEnd;
  else element.content = { start: end, end };
}
