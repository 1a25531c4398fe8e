import { createHash } from 'node:crypto';

const known = new WeakMap<Buffer, Buffer>();

/** Larger slices are mostly cached CSS, whose digest is worth remembering. */
const minRemembered = 8192;

/** Equal digests mean equal bytes. The same bytes cut another way may have another. */
export function digestOf(chunks: Buffer[]): string {
  const hash = createHash('sha256');
  const small: Buffer[] = [];
  const places: number[] = [];
  let length = 0;
  for (const chunk of chunks) {
    if (chunk.length < minRemembered) small.push(chunk);
    else {
      let digest = known.get(chunk);
      if (!digest) known.set(chunk, (digest = createHash('sha256').update(chunk).digest()));
      small.push(digest);
      places.push(length, chunk.length);
    }
    length += chunk.length;
  }
  // The places tell a digest from text that looks like one.
  return hash.update(`${places.join()};`).update(Buffer.concat(small)).digest('base64url');
}
