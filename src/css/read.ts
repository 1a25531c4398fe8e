/** The ways in: a linked file, read in slices, and a small piece of text, read at once. */
import { setImmediate } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { integrityOf } from '../digest.js';
import { charsetOf } from '../html/encoding.js';
import type { SheetReason } from '../reasons.js';
import { Sharing } from '../sharing.js';
import { decodeSheet } from './syntax/decode.js';
import { type ParseOptions, parseSheet } from './parse.js';
import type { Sheet } from './sheet.js';
import { atOnce, inSlices } from '../steps.js';
import { type Location, rebased } from './syntax/urls.js';

export interface SheetFile {
  bytes: Buffer;
  contentType: string | undefined;
}

export function parseNow(css: string, options: ParseOptions): Sheet | null {
  return atOnce(parseSheet(css, options));
}

export function parseInSlices(css: string, options: ParseOptions): Promise<Sheet | null> {
  return inSlices(parseSheet(css, options));
}

const shared = new Sharing<Sheet>(({ rules }) => rules);
/** The relative URLs that a file holds, by its content. */
const referencesIn = new LRUCache<string, string[]>({
  maxSize: 2 * 1024 * 1024,
  sizeCalculation: (references) => 256 + references.join().length + 32 * references.length,
});

/** Files of the same content share one reading, wherever their relative URLs come out the same. */
export async function readSheetFile(
  { bytes, contentType }: SheetFile,
  location: Location,
  pageEncoding: string | undefined,
): Promise<Sheet | SheetReason> {
  const digests = [integrityOf(bytes)];
  const content = `${digests[0]} ${charsetOf(contentType)} ${pageEncoding}`;
  const keyFor = (references: string[]): string =>
    content + integrityOf(JSON.stringify(references.map((one) => rebased(one, location))));
  const placed = (sheet: Sheet): Sheet => ({
    ...sheet,
    file: { url: location.sheet, size: bytes.length, digests: sheet.file?.digests ?? digests },
  });
  const listed = referencesIn.get(content);
  const known = listed && shared.get(keyFor(listed));
  if (known) return placed(known);

  const { text, guessed } = decodeSheet(bytes, contentType, pageEncoding);
  const ascii = pageEncoding !== 'utf-8' && !guessed;
  const references = new Set<string>();
  const sheet = await parseInSlices(text, { location: { ...location, references }, ascii });
  if (!sheet) return 'malformed';
  if (guessed && sheet.bytes.length !== sheet.text.length) return 'unknown-encoding';
  for (const algorithm of ['sha384', 'sha512']) {
    await setImmediate();
    digests.push(integrityOf(bytes, algorithm));
  }
  // A slice of the text would keep all of it alive.
  referencesIn.set(content, structuredClone([...references]));
  return placed(shared.add(keyFor([...references]), placed(sheet)));
}
