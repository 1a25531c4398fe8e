/** A page in stretches, of which many are the same on other pages: its CSS, its menus, its footer. */
import { createHash } from 'node:crypto';
import type { Span } from '../../html/page.js';

export interface Segment extends Span {
  /** Names its bytes. */
  digest: string;
}

/** Each costs a hash and a table of codes. */
const [minBytes, minBeforeLarge] = [4096, 256];

export function digestOf(bytes: Buffer | string): string {
  return createHash('sha256').update(bytes).digest('base64url');
}

/** `seams` are the offsets at which one may start. A large element has one of its own. */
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
