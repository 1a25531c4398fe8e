/** gzip for a page that is the same each time but for a few words, which are stored as they are. */
import zlib from 'node:zlib';
import type { Span } from '../html/page.js';
import { joinParts, own, storedPart, unfinished } from './gzip-parts.js';

const windowBytes = 32 * 1024;

/** Takes the words of the gaps, in order and of the same lengths. */
export type GappedGzip = (words: Buffer[]) => Buffer;

/** Undefined where the page holds every value of a byte. */
export function gappedGzip(chunks: Buffer[], gaps: Span[]): GappedGzip | undefined {
  const page = Buffer.concat(chunks);
  // Filled with a byte that occurs nowhere else, a gap is never the source of a back-reference.
  let filler = 0xff;
  while (page.includes(filler)) if (--filler < 0) return undefined;
  for (const { start, end } of gaps) page.fill(filler, start, end);

  const stretches = [0, ...gaps.map(({ end }) => end)].map((start, index) => {
    const plain = page.subarray(start, gaps[index]?.start);
    const options = {
      ...(start > 0 && { dictionary: page.subarray(Math.max(0, start - windowBytes), start) }),
      ...(index < gaps.length && unfinished),
    };
    return { plain, part: own(zlib.deflateRawSync(plain, options)) };
  });

  return (words) => {
    const parts: Buffer[] = [];
    const plain: Buffer[] = [];
    for (const [index, stretch] of stretches.entries()) {
      parts.push(stretch.part);
      plain.push(stretch.plain);
      const word = words[index];
      if (!word) continue;
      parts.push(storedPart(word));
      plain.push(word);
    }
    return joinParts(parts, plain);
  };
}
