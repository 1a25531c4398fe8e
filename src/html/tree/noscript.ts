/**
 * To a browser that runs scripts, the inside of `<noscript>` is text, so it cannot affect the tree
 * around it. Other browsers make elements of it, so its names are wanted all the same.
 */
import { atOnce } from '../../steps.js';
import type { Inventory } from '../tokens/inventory.js';
import type { Element } from '../page.js';
import { closeElement, type StartTag } from '../tokens/start-tag.js';
import { RAW_TEXT, REPORTED } from '../tokens/tags.js';
import { TokenReader, type TokenHandler } from '../tokens/token-reader.js';

export class NoscriptContent implements TokenHandler {
  constructor(
    private readonly inventory: Inventory,
    private readonly elements: Element[],
  ) {}

  read(source: string, start: number, end: number): void {
    atOnce(new TokenReader(source.slice(0, end), this.inventory, this).read(start));
  }

  startTag(token: StartTag): boolean {
    const { name, flags } = token.tag;
    if (flags & REPORTED) this.elements.push(token.toElement('noscript', 'content'));
    // A title here may be an SVG's, which holds markup or closes itself.
    return (flags & RAW_TEXT) !== 0 && name !== 'noscript' && name !== 'title';
  }

  rawText(token: StartTag, textEnd: number, end: number): void {
    if (token.tag.flags & REPORTED) closeElement(this.elements.at(-1)!, textEnd, end);
  }

  allowsCdata(): boolean {
    return false;
  }

  endTag(): void {}
  text(): void {}
  declaration(): void {}
}
