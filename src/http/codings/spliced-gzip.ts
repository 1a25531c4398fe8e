/**
 * gzip that deflates only what is new. A segment that has come before is deflated once and kept.
 * Each part ends on a byte boundary without the final bit, so that they make one stream
 * (RFC 1951 3.2.3, RFC 1952 2.3).
 */
import zlib from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { copyToKeep } from './encode.js';
import type { Segment } from './segments.js';
import { Sightings } from '../../sightings.js';

const header = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]);
const lastBlock = Buffer.from([3, 0]);
const unfinished = { finishFlush: zlib.constants.Z_SYNC_FLUSH };

/** How far back a part may refer. Taking in a dictionary costs about a third of deflating it. */
const [cachedWindow, freshWindow] = [32 * 1024, 8 * 1024];
/** A cached part is worth more effort. Level 2 is a tenth larger than 6, and twice as fast. */
const [cachedLevel, freshLevel] = [6, 2];

const seen = new Sightings();
const cached = new LRUCache<string, Buffer>({
  maxSize: 8 * 1024 * 1024,
  sizeCalculation: (part, key) => part.length + key.length + 256,
});

export function splicedGzip(page: Buffer, segments: Segment[]): Buffer {
  const parts: Buffer[] = [header];
  function deflate(from: number, start: number, end: number, level: number): Buffer {
    const dictionary = from < start ? page.subarray(from, start) : undefined;
    return zlib.deflateRawSync(page.subarray(start, end), { ...unfinished, level, dictionary });
  }
  let done = 0;
  function catchUp(end: number): void {
    if (end > done) parts.push(deflate(Math.max(0, done - freshWindow), done, end, freshLevel));
  }

  /** The cached segments just before. A cached part may refer to them, since its key names them. */
  let before: Segment[] = [];
  for (const segment of segments) {
    const { start, end, digest } = segment;
    before = before.filter((other) => start - other.end < cachedWindow / 2);
    const key = before.reduce((all, other) => all + other.digest, digest);
    let part = cached.get(key);
    if (!part && seen.isFirst(zlib.crc32(key))) {
      before = [];
      continue;
    }
    if (!part) {
      const from = Math.max(before[0]?.start ?? start, start - cachedWindow);
      cached.set(key, (part = copyToKeep(deflate(from, start, end, cachedLevel))));
    }
    catchUp(start);
    parts.push(part);
    before.push(segment);
    done = end;
  }
  catchUp(page.length);

  const trailer = Buffer.allocUnsafe(8);
  trailer.writeUInt32LE(zlib.crc32(page));
  trailer.writeUInt32LE(page.length, 4);
  return Buffer.concat([...parts, lastBlock, trailer]);
}
