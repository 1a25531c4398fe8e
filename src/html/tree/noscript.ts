/**
 * To a browser that runs scripts, the inside of `<noscript>` is text, so it cannot affect the tree
 * around it. Other browsers make elements of it, so its names are wanted all the same.
 */
import { atOnce } from '../../steps.js';
import type { Inventory } from '../tokens/inventory.js';
import type { Element, Span } from '../page.js';
import { closeElement } from '../tokens/start-tag.js';
import { RAW_TEXT, REPORTED } from '../tokens/tags.js';
import { TokenReader } from '../tokens/token-reader.js';

export function readNoscript(
  source: string,
  { start, end }: Span,
  inventory: Inventory,
  elements: Element[],
): void {
  const reader = new TokenReader(source.slice(0, end), inventory, {
    startTag(token) {
      const { name, flags } = token.tag;
      if (flags & REPORTED) elements.push(token.toElement('noscript', 'content'));
      // A title here may be an SVG's, which holds markup or closes itself.
      return (flags & RAW_TEXT) !== 0 && name !== 'noscript' && name !== 'title';
    },
    rawText(token, textEnd, elementEnd) {
      if (token.tag.flags & REPORTED) closeElement(elements.at(-1)!, textEnd, elementEnd);
    },
  });
  atOnce(reader.read(start));
}
