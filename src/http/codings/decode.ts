import type { Transform } from 'node:stream';
import zlib from 'node:zlib';
import { inTurn } from './turns.js';

/** Chunks are large, because each one costs a trip to Node's thread pool. */
const options = { chunkSize: 64 * 1024 };

/** `deflate` means the zlib format, but some servers send a raw stream and browsers take both. */
function hasZlibHeader(bytes: Buffer): boolean {
  if (bytes.length < 2) return false;
  const header = bytes.readUInt16BE(0);
  return (header & 0x8f00) === 0x0800 && header % 31 === 0;
}

const decoders = new Map<string, (bytes: Buffer) => Transform>([
  ['gzip', () => zlib.createGunzip(options)],
  ['x-gzip', () => zlib.createGunzip(options)],
  ['br', () => zlib.createBrotliDecompress(options)],
  [
    'deflate',
    (bytes) => (hasZlibHeader(bytes) ? zlib.createInflate : zlib.createInflateRaw)(options),
  ],
]);

function codingOf(contentEncoding: string | undefined): string {
  return contentEncoding?.trim().toLowerCase() || 'identity';
}

export function canDecode(contentEncoding: string | undefined): boolean {
  const coding = codingOf(contentEncoding);
  return coding === 'identity' || decoders.has(coding);
}

type Decoded = Buffer | 'content-encoding' | 'too-large';

/**
 * Undoes a content coding. Decoding stops at `maxBytes`, or as soon as `take` refuses room for more
 * bytes, so a compression bomb costs no more.
 */
export async function decodeBody(
  bytes: Buffer,
  contentEncoding: string | undefined,
  maxBytes: number,
  take: (bytes: number) => boolean = () => true,
): Promise<Decoded> {
  const coding = codingOf(contentEncoding);
  if (coding === 'identity') return bytes.length > maxBytes ? 'too-large' : bytes;
  const createDecoder = decoders.get(coding);
  if (!createDecoder) return 'content-encoding';
  return inTurn(
    () =>
      new Promise<Decoded>((resolve) => {
        const chunks: Buffer[] = [];
        let length = 0;
        const decoder = createDecoder(bytes);
        decoder.on('data', (chunk: Buffer) => {
          length += chunk.length;
          if (length <= maxBytes && take(chunk.length)) return void chunks.push(chunk);
          decoder.destroy();
          resolve('too-large');
        });
        decoder.on('end', () => resolve(Buffer.concat(chunks)));
        decoder.on('error', () => resolve('content-encoding'));
        decoder.end(bytes);
      }),
  );
}
