import { constants } from 'node:buffer';
import { promisify } from 'node:util';
import zlib from 'node:zlib';

type Decoder = (bytes: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>;

const gunzip: Decoder = promisify(zlib.gunzip);
const inflate: Decoder = promisify(zlib.inflate);
const inflateRaw: Decoder = promisify(zlib.inflateRaw);

/** `deflate` means the zlib format, but some servers send a raw stream and browsers take both. */
function hasZlibHeader(bytes: Buffer): boolean {
  if (bytes.length < 2) return false;
  const header = bytes.readUInt16BE(0);
  return (header & 0x8f00) === 0x0800 && header % 31 === 0;
}

const decoders = new Map<string, Decoder>([
  ['gzip', gunzip],
  ['x-gzip', gunzip],
  ['br', promisify(zlib.brotliDecompress)],
  ['deflate', (bytes, options) => (hasZlibHeader(bytes) ? inflate : inflateRaw)(bytes, options)],
]);

function codingOf(contentEncoding: string | undefined): string {
  return contentEncoding?.trim().toLowerCase() || 'identity';
}

export function canDecode(contentEncoding: string | undefined): boolean {
  const coding = codingOf(contentEncoding);
  return coding === 'identity' || decoders.has(coding);
}

/** Undoes a content coding. Decoding stops at `maxBytes`, so a compression bomb costs no more. */
export async function decodeBody(
  bytes: Buffer,
  contentEncoding: string | undefined,
  maxBytes: number,
): Promise<Buffer | 'content-encoding' | 'too-large'> {
  const coding = codingOf(contentEncoding);
  if (coding === 'identity') return bytes.length > maxBytes ? 'too-large' : bytes;
  const decode = decoders.get(coding);
  if (!decode) return 'content-encoding';
  try {
    // zlib takes no limit of zero, hence the spare byte.
    const maxOutputLength = Math.min(maxBytes + 1, constants.MAX_LENGTH);
    const decoded = await decode(bytes, { maxOutputLength });
    return decoded.length > maxBytes ? 'too-large' : decoded;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'ERR_BUFFER_TOO_LARGE' ? 'too-large' : 'content-encoding';
  }
}
