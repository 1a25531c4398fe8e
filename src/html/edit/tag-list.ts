/** Every start tag of a page, each with the end tag that the source gives it. */
import type { Attribute, Span } from '../page.js';
import { VOID } from '../tokens/tags.js';
import type { TokenHandler } from '../tokens/token-reader.js';

/** The span is that of the start tag. */
export interface ListedTag extends Span {
  name: string;
  attributes: Attribute[];
  selfClosing: boolean;
  parent: ListedTag | undefined;
  /** `none` for an element without content. Undefined where the source leaves the end tag out. */
  endTag: Span | 'none' | undefined;
}

/** These never hold their own kind directly, so a second one ends the first. */
const endedBySibling = /^(a|p|li|dt|dd|tr|td|th|option)$/;

/** Fills `tags` during a scan. `outline` knows where raw text and foreign content begin. */
export function tagLister(outline: TokenHandler, tags: ListedTag[]): TokenHandler {
  let open: ListedTag | undefined;
  tags.length = 0;

  return {
    startTag(token) {
      const { start, end, tag } = token;
      const { selfClosing } = token.written;
      const { name } = tag;
      const attributes = token.written.attributesAt(start);
      const isForeign = /^(svg|math)$/.test(name) || outline.allowsCdata();
      const isEmpty = isForeign ? selfClosing : (tag.flags & VOID) !== 0;
      if (open?.name === name && endedBySibling.test(name)) open = open.parent;
      const endTag = isEmpty ? 'none' : undefined;
      tags.push({ name, start, end, attributes, selfClosing, parent: open, endTag });
      if (!isEmpty) open = tags.at(-1);
      return outline.startTag(token);
    },
    rawText(token, textEnd, end) {
      if (open) open.endTag = { start: textEnd, end };
      open = open?.parent;
      outline.rawText(token, textEnd, end);
    },
    endTag(tag, start, end) {
      let match = open;
      // Unclosed tags could make this walk as long as the page.
      for (let steps = 0; match && match.name !== tag.name; steps++) {
        match = steps < 512 ? match.parent : undefined;
      }
      if (match) [match.endTag, open] = [{ start, end }, match.parent];
      outline.endTag(tag, start, end);
    },
    text: (start, end) => outline.text(start, end),
    declaration: (start, end) => outline.declaration(start, end),
    allowsCdata: () => outline.allowsCdata(),
  };
}
