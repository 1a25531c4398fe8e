/** Cuts a page into segments. Many recur on other pages: the CSS, the menus, the footer. */
import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { digestOf } from '../../digest.js';
import type { Span } from '../../html/page.js';
import { Sightings } from '../../sightings.js';
import { copyToKeep } from './encode.js';

export interface Segment extends Span {
  /** A hash of its bytes. */
  digest: string;
}

/** A segment has a least size, because each costs a hash and a Huffman table. */
const [minBytes, minBeforeLarge] = [4096, 256];

/** `seams` are the offsets at which a segment may start. A large element gets its own segment. */
export function segmentsOf(bytes: Buffer, seams: number[]): Segment[] {
  const segments: Segment[] = [];
  let start = 0;
  function cut(end: number): void {
    segments.push({ start, end, digest: knownDigest(bytes.subarray(start, end)) });
    start = end;
  }
  for (const [index, seam] of seams.entries()) {
    const isBeforeLarge = (seams[index + 1] ?? bytes.length) - seam >= minBytes;
    if (seam - start >= (isBeforeLarge ? minBeforeLarge : minBytes)) cut(seam);
  }
  if (start < bytes.length) cut(bytes.length);
  return segments;
}

const seen = new Sightings(1024);
const known = new LRUCache<number, { bytes: Buffer; digest: string }>({
  maxSize: 2 * 1024 * 1024,
  maxEntrySize: 256 * 1024,
  sizeCalculation: ({ bytes }) => bytes.length + 512,
});

/** Comparing bytes is many times quicker than hashing them, so a segment is found by a sample. */
function knownDigest(bytes: Buffer): string {
  let key = bytes.length;
  for (let at = 0; at < bytes.length; at += 1 + (bytes.length >> 5))
    key = (Math.imul(key, 31) + bytes[at]!) & 0x3fffffff;
  const entry = known.get(key);
  if (entry?.bytes.equals(bytes)) return entry.digest;
  const digest = digestOf(bytes);
  if (!seen.isFirst(crc32(digest))) known.set(key, { bytes: copyToKeep(bytes), digest });
  return digest;
}
