/** One page's finished rewrite, applied to others that differ from it only in their nonces. */
import { gappedGzip } from '../codings/gapped-gzip.js';
import { PageBody } from '../codings/page-body.js';
import type { Sheet } from '../css/sheet.js';
import type { Span } from '../html/page.js';
import { scanPage } from '../html/scan.js';
import { differingWords, isNonce, vocabularyOf } from '../passes/nonces.js';
import type { Document } from '../passes/rewrite.js';
import type { Finished } from './finished.js';

/** Takes a page of the model's length. Undefined where it does not fit. */
export type Stencil = (bytes: Buffer) => Finished | undefined;

/** `other` shows where the nonces are. `sheets` are all that the model's rewrite loaded. */
export function cutStencil(
  model: Document,
  finished: Finished,
  sheets: Sheet[],
  other: Buffer,
): Stencil | undefined {
  const nonces = differingWords(model.bytes, other);
  const page = nonces && scanPage(model.bytes, model.contentType);
  // In other encodings, a letter may be the second byte of a character.
  if (typeof page !== 'object' || !nonces || page.encoding !== 'utf-8') return undefined;
  const vocabulary = vocabularyOf(page, model.url, sheets);
  const hasNonces = (bytes: Buffer): boolean =>
    nonces.every((span) => isNonce(bytes, span, vocabulary));
  if (!hasNonces(model.bytes)) return undefined;
  const fill = filler(model.bytes, finished, nonces);
  const fits = (bytes: Buffer): boolean =>
    isEqualAround(nonces, model.bytes, bytes) && hasNonces(bytes);
  return fill && ((bytes) => (fits(bytes) ? fill(bytes) : undefined));
}

function isEqualAround(spans: Span[], one: Buffer, other: Buffer): boolean {
  return [0, ...spans.map(({ end }) => end)].every((from, index) => {
    const to = spans[index]?.start ?? one.length;
    return one.compare(other, from, to, from, to) === 0;
  });
}

/** Takes from the new page each slice that the rewrite took from the model. */
function filler(model: Buffer, finished: Finished, nonces: Span[]): Stencil | undefined {
  const { rewrite } = finished;
  if (rewrite.reason) return () => finished;
  const slices = rewrite.chunks.map((chunk): Span | undefined => {
    const start = chunk.byteOffset - model.byteOffset;
    const inModel = chunk.buffer === model.buffer && start >= 0 && start < model.length;
    return inModel ? { start, end: start + chunk.length } : undefined;
  });

  const gaps: (Span & { nonce: Span })[] = [];
  let offset = 0;
  for (const [index, chunk] of rewrite.chunks.entries()) {
    const slice = slices[index];
    for (const nonce of nonces) {
      if (!slice || nonce.end <= slice.start || nonce.start >= slice.end) continue;
      if (nonce.start < slice.start || nonce.end > slice.end) return undefined;
      const shift = offset - slice.start;
      gaps.push({ start: nonce.start + shift, end: nonce.end + shift, nonce });
    }
    offset += chunk.length;
  }
  // A nonce that is not among the slices could be in a copy, where it would reach other visitors.
  if (!nonces.every((span) => gaps.some(({ nonce }) => nonce === span))) return undefined;
  const gzip = gappedGzip(rewrite.chunks, gaps);
  if (!gzip) return undefined;

  return (bytes) => {
    const cut = ({ start, end }: Span): Buffer => bytes.subarray(start, end);
    const chunks = rewrite.chunks.map((chunk, index) => {
      const slice = slices[index];
      return slice ? cut(slice) : chunk;
    });
    const body = new PageBody(chunks, rewrite.styles, () =>
      gzip(gaps.map(({ nonce }) => cut(nonce))),
    );
    return { rewrite: { ...rewrite, chunks }, body, decodedBytes: bytes.length };
  };
}
