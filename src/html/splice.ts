import type { Span } from './page.js';

/** Ready bytes, a span of the page, or ASCII markup. */
export type Piece = Buffer | Span | string;

/** Replaces the span. An empty span inserts. */
export interface Edit extends Span {
  pieces: Piece[];
}

/** A page as slices of the original and the pieces' own buffers. */
export interface Spliced {
  chunks: Buffer[];
  /** The chunks that the marked span became, insertions at either end included, by their indexes. */
  marked: Span;
}

/** Insertions at one offset keep their order, and come before a replacement that starts there. */
export function splice(bytes: Buffer, edits: Edit[], mark: Span = { start: 0, end: 0 }): Spliced {
  const chunks: Buffer[] = [];
  const marked = { start: 0, end: 0 };
  const opens: Edit = { start: mark.start, end: mark.start, pieces: [] };
  const closes: Edit = { start: mark.end, end: mark.end, pieces: [] };
  let at = 0;
  for (const edit of [opens, ...edits, closes].sort((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < at) throw new RangeError(`Two edits overlap at byte ${edit.start}`);
    if (edit.start > at) chunks.push(bytes.subarray(at, edit.start));
    if (edit === opens) marked.start = chunks.length;
    if (edit === closes) marked.end = chunks.length;
    for (const piece of edit.pieces) {
      if (typeof piece === 'string') chunks.push(Buffer.from(piece, 'latin1'));
      else chunks.push(Buffer.isBuffer(piece) ? piece : bytes.subarray(piece.start, piece.end));
    }
    at = edit.end;
  }
  chunks.push(bytes.subarray(at));
  return { chunks, marked };
}
