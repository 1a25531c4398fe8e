import { promisify } from 'node:util';
import zlib from 'node:zlib';
import type { Coding } from './negotiate.js';
import { inTurn } from './turns.js';

const brotli = promisify(zlib.brotliCompress);
const gzip = promisify(zlib.gzip);
const deflate = promisify(zlib.deflate);

/** Brotli's default of 11 is meant for files that are compressed once, not for every request. */
const brotliQuality = 5;

export async function encodePage(chunks: Buffer[], coding: Coding): Promise<Buffer> {
  if (coding === 'identity') return Buffer.concat(chunks);
  return inTurn(() => compress(Buffer.concat(chunks), coding));
}

function compress(page: Buffer, coding: Exclude<Coding, 'identity'>): Promise<Buffer> {
  switch (coding) {
    case 'br':
      return brotli(page, {
        params: {
          [zlib.constants.BROTLI_PARAM_QUALITY]: brotliQuality,
          [zlib.constants.BROTLI_PARAM_SIZE_HINT]: page.length,
        },
      });
    case 'gzip':
      return gzip(page);
    case 'deflate':
      return deflate(page);
  }
}
