/** Cuts a page into segments. Many recur on other pages: the CSS, the menus, the footer. */
import { digestOf } from '../../digest.js';
import type { Span } from '../../html/page.js';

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
    segments.push({ start, end, digest: digestOf(bytes.subarray(start, end)) });
    start = end;
  }
  for (const [index, seam] of seams.entries()) {
    const isBeforeLarge = (seams[index + 1] ?? bytes.length) - seam >= minBytes;
    if (seam - start >= (isBeforeLarge ? minBeforeLarge : minBytes)) cut(seam);
  }
  if (start < bytes.length) cut(bytes.length);
  return segments;
}
