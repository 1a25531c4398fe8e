/**
 * Reads start tags. Nine in ten of a page's are on the site's other pages too, so one that has come
 * before is recognised by its bytes, and is not tokenised again. All its bytes have to match, and
 * nothing else decides what a tag says, so no page can get another's text.
 */
import { crc32 } from 'node:zlib';
import { memoized } from '../../memoized.js';
import { Sightings } from '../../sightings.js';
import { decodeName } from '../page-text.js';
import { interned, Recent } from '../remember.js';
import { NameTable } from './name-table.js';
import { TagReader } from './tag-reader.js';
import { tagNamed } from './tags.js';
import type { WrittenTag } from './written-tag.js';

/** A tag is kept if it comes again within some dozens of pages. Others would only make garbage. */
const seen = new Sightings(2048);

const [maxBytes, maxLength] = [4 * 1024 * 1024, 2048];

interface Known {
  key: number;
  weight: number;
  text: string;
  written: WrittenTag;
}

/** V8 hashes a string many times slower than it compares two. Tags differ most near their ends. */
function keyOf(source: string, start: number, end: number): number {
  let key = end - start;
  for (let at = start + 1; at < end; at += at < start + 32 || at > end - 24 ? 1 : 5)
    key = (Math.imul(key, 31) + source.charCodeAt(at)) & 0x3fffffff;
  return key;
}

/** An estimate of the memory that it holds. */
function weightOf({ length, raw, names, mentions }: WrittenTag): number {
  const strings = [...names, ...(mentions?.names ?? []), ...(mentions?.variations ?? [])];
  return strings.reduce((sum, text) => sum + 50 + text.length, 400 + 2 * length + 200 * raw.length);
}

const kept = new Recent<Known>(maxBytes);

class KnownTags {
  readonly tags = new NameTable((raw) => tagNamed(interned(decodeName(raw, this.encoding))));
  readonly attributes = new NameTable((raw) => interned(decodeName(raw, this.encoding)));

  constructor(readonly encoding: string | undefined) {}

  /** Undefined where the source ends inside the tag. */
  at(source: string, start: number): WrittenTag | undefined {
    const end = source.indexOf('>', start) + 1;
    if (end === 0 || end - start > maxLength) return this.read(source, start);
    const text = source.slice(start, end);
    let key = keyOf(source, start, end);
    let known = kept.get(key);
    if (this.isOf(known, text)) return known!.written;
    // Another tag, or this one in another encoding, has the sample. A checksum tells them apart.
    if (known) known = kept.get((key = crc32(text) >>> 2));
    if (this.isOf(known, text)) return known!.written;
    const written = this.read(source, start);
    // Where a value holds a `>`, the text is only a part of the tag.
    if (known || written?.length !== text.length || seen.isFirst(key)) return written;
    // A slice of the page would keep all of it alive.
    const own = structuredClone(text);
    const lasting = this.read(own, 0)!;
    lasting.names = lasting.names.map(interned);
    return kept.add({ key, weight: weightOf(lasting), text: own, written: lasting }).written;
  }

  private isOf(known: Known | undefined, text: string): boolean {
    return known?.text === text && known.written.encoding === this.encoding;
  }

  private read(source: string, start: number): WrittenTag | undefined {
    return new TagReader(source, this).read(start);
  }
}

export const knownTagsIn = memoized((encoding: string | undefined) => new KnownTags(encoding));
