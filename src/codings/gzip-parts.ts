/**
 * A gzip stream made of parts. Each part but the last ends on a byte boundary without the final
 * bit, so that they make one stream (RFC 1951 3.2.3, RFC 1952 2.3).
 */
import zlib from 'node:zlib';

const header = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]);

/** The options of zlib for a part that another follows. */
export const unfinished = { finishFlush: zlib.constants.Z_SYNC_FLUSH };

/** A part that holds up to 65,535 bytes as they are. */
export function storedPart(bytes: Buffer): Buffer {
  const stored = Buffer.allocUnsafe(5 + bytes.length).fill(0, 0, 1);
  stored.writeUInt16LE(bytes.length, 1);
  stored.writeUInt16LE(~bytes.length & 0xffff, 3);
  bytes.copy(stored, 5);
  return stored;
}

/** `plain` is what the parts inflate to. */
export function joinParts(parts: Buffer[], plain: Buffer[]): Buffer {
  let [crc, length] = [0, 0];
  for (const chunk of plain) {
    // zlib answers an empty buffer with the starting value.
    if (chunk.length > 0) crc = zlib.crc32(chunk, crc);
    length += chunk.length;
  }
  const trailer = Buffer.allocUnsafe(8);
  trailer.writeUInt32LE(crc);
  trailer.writeUInt32LE(length, 4);
  return Buffer.concat([header, ...parts, trailer]);
}

/** A slice would keep the larger buffer that it is part of alive. */
export function own(bytes: Buffer): Buffer {
  return Buffer.alloc(bytes.length, bytes);
}
