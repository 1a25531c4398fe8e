import { promisify } from 'node:util';
import zlib from 'node:zlib';
import type { Coding } from './negotiate.js';
import { bestInTurn, inTurn } from './turns.js';

const brotli = promisify(zlib.brotliCompress);
const gzip = promisify(zlib.gzip);
const deflate = promisify(zlib.deflate);

/** On real pages, quality 7 is 2% smaller than 5, in twice the time. 11 takes 100 times as long. */
const [bestQuality, quickQuality] = [7, 4];

export async function encodeBody(
  bytes: Buffer,
  coding: Coding,
  isHurried = false,
): Promise<Buffer> {
  if (coding === 'identity') return bytes;
  const params = {
    [zlib.constants.BROTLI_PARAM_QUALITY]: isHurried ? quickQuality : bestQuality,
    [zlib.constants.BROTLI_PARAM_SIZE_HINT]: bytes.length,
  };
  if (coding !== 'br') return inTurn(() => ({ gzip, deflate })[coding](bytes));
  const compress = (): Promise<Buffer> => inTurn(() => brotli(bytes, { params }));
  return isHurried ? compress() : bestInTurn(compress);
}

/** Copies bytes that will be kept, because a slice would keep its whole buffer alive. */
export function copyToKeep(bytes: Buffer): Buffer {
  return Buffer.alloc(bytes.length, bytes);
}
