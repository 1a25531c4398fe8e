/**
 * gzip for a page whose CSS is the same as many others'. That part is deflated once and kept, and
 * only the markup around it is compressed for each request. Each part but the last ends on a byte
 * boundary without the final bit, so that they make one stream (RFC 1951 3.2.3, RFC 1952 2.3).
 */
import zlib from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { digestOf } from './digest.js';

/** A page in three parts, each a list of slices. */
export interface Parts {
  before: Buffer[];
  shared: Buffer[];
  after: Buffer[];
}

interface Deflated {
  bytes: Buffer;
  /** The part's last bytes. Markup repeats the class names in them. */
  tail: Buffer;
}

const header = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]);
const unfinished = { finishFlush: zlib.constants.Z_SYNC_FLUSH };
const tailBytes = 8192;
/** Within 2% of level 6 on markup, in half the time. */
const markupLevel = 4;

const kept = new LRUCache<string, Deflated>({
  maxSize: 8 * 1024 * 1024,
  sizeCalculation: ({ bytes, tail }) => bytes.length + tail.length + 256,
});

export function splicedGzip(
  { before, shared, after }: Parts,
  sharedDigest = digestOf(shared),
): Buffer {
  let css = kept.get(sharedDigest);
  if (!css) {
    const text = Buffer.concat(shared);
    css = {
      bytes: own(zlib.deflateRawSync(text, unfinished)),
      tail: own(text.subarray(-tailBytes)),
    };
    kept.set(sharedDigest, css);
  }

  const [start, end] = [Buffer.concat(before), Buffer.concat(after)];
  let crc = zlib.crc32(start);
  let length = start.length + end.length;
  for (const chunk of shared) {
    crc = zlib.crc32(chunk, crc);
    length += chunk.length;
  }
  const trailer = Buffer.allocUnsafe(8);
  trailer.writeUInt32LE(zlib.crc32(end, crc));
  trailer.writeUInt32LE(length, 4);

  return Buffer.concat([
    header,
    opening(start),
    css.bytes,
    zlib.deflateRawSync(end, { level: markupLevel, dictionary: css.tail }),
    trailer,
  ]);
}

/** A few hundred bytes are not worth setting up a compressor for. */
function opening(bytes: Buffer): Buffer {
  if (bytes.length > 400) return zlib.deflateRawSync(bytes, { level: markupLevel, ...unfinished });
  const stored = Buffer.allocUnsafe(5 + bytes.length).fill(0, 0, 1);
  stored.writeUInt16LE(bytes.length, 1);
  stored.writeUInt16LE(~bytes.length & 0xffff, 3);
  bytes.copy(stored, 5);
  return stored;
}

/** A slice would keep the larger buffer that it is part of alive. */
export function own(bytes: Buffer): Buffer {
  return Buffer.alloc(bytes.length, bytes);
}
