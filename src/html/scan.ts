/** Reads a page once, as a browser would. Where that reading is in doubt, it gives a reason instead. */
import type { PageReason } from '../reasons.js';
import { atOnce, type Steps } from '../steps.js';
import { Declined } from './declined.js';
import { keepsAscii, lateEncoding, sniffEncoding } from './encoding.js';
import { Inventory } from './tokens/inventory.js';
import { Outline } from './tree/outline.js';
import type { Page } from './page.js';
import { type TokenHandler, TokenReader } from './tokens/token-reader.js';

const BYTE_ORDER_MARK = '\xef\xbb\xbf';

/** Puts a handler of its own before the scanner's. A page that names its encoding late is read twice. */
type Listen = (outline: TokenHandler) => TokenHandler;

export function scanPage(...given: Parameters<typeof scanInSteps>): Page | PageReason {
  return atOnce(scanInSteps(...given));
}

export function* scanInSteps(
  bytes: Buffer,
  contentType: string | undefined,
  listen?: Listen,
): Steps<Page | PageReason> {
  const source = bytes.toString('latin1');
  try {
    const page = yield* scanAs(bytes, source, sniffEncoding(bytes, contentType), listen);
    const late = page.encoding === undefined ? lateEncoding(page.elements) : undefined;
    return late ? yield* scanAs(bytes, source, late, listen) : page;
  } catch (error) {
    if (error instanceof Declined) return error.reason;
    throw error;
  }
}

function* scanAs(
  bytes: Buffer,
  source: string,
  encoding: string | undefined,
  listen?: Listen,
): Steps<Page> {
  if (!keepsAscii(encoding)) throw new Declined('charset');
  const inventory = new Inventory(encoding);
  const outline = new Outline(source, inventory);
  const reader = new TokenReader(source, inventory, listen?.(outline) ?? outline);
  const whole = yield* reader.read(source.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0);
  outline.finish();
  // A page cut short inside a tag or comment would swallow whatever was added to it.
  if (!whole) throw new Declined();
  return {
    bytes,
    source,
    encoding,
    quirks: outline.tree.documentMode !== 'standards',
    elements: outline.elements,
    headEnd: outline.headEnd,
    headClose: outline.headClose,
    bodyStart: outline.bodyStart,
    bodyEnd: outline.bodyEnd,
    contentEnd: outline.contentEnd,
    names: inventory.names,
    variations: inventory.variations,
    types: inventory.types,
    attributeNames: inventory.attributeNames,
    boxes: outline.boxes.all,
    // A handler in a noscript that no start tag follows was given no offset. It never runs.
    handlers: inventory.handlers.filter(({ at }) => at >= 0),
    variableStyles: inventory.variableStyles,
  };
}
