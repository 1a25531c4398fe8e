import type { Span } from './page.js';

/** Ready bytes, a span of the page, or ASCII markup. */
export type Piece = Buffer | Span | string;

/** Replaces the span. An empty span inserts. */
export interface Edit extends Span {
  pieces: Piece[];
}

/**
 * The page with the edits made, as slices of it and the pieces' own buffers. Insertions at one
 * offset keep their order, and come before a replacement that starts there.
 */
export function splice(bytes: Buffer, edits: Edit[]): Buffer[] {
  const chunks: Buffer[] = [];
  let at = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < at) throw new RangeError(`Two edits overlap at byte ${edit.start}`);
    if (edit.start > at) chunks.push(bytes.subarray(at, edit.start));
    for (const piece of edit.pieces) {
      if (typeof piece === 'string') chunks.push(Buffer.from(piece, 'latin1'));
      else chunks.push(Buffer.isBuffer(piece) ? piece : bytes.subarray(piece.start, piece.end));
    }
    at = edit.end;
  }
  chunks.push(bytes.subarray(at));
  return chunks;
}
