/**
 * The work done for pages that the origin sends again and again. The origin is asked every time: a
 * result is reused only for the very same bytes, while all else that decided it still holds.
 */
import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import type { Loader } from '../../assets/loader.js';
import { Sightings } from '../../http/codings/sightings.js';
import { Basis } from './dependencies.js';
import { type Finished, weightOf } from './finished.js';

interface Entry {
  bytes: Buffer;
  finished: Finished;
  basis: Basis;
}

const maxBytes = 16 * 1024 * 1024;

export class Repeats {
  private readonly seen = new Sightings();
  private readonly entries = new LRUCache<string, Entry>({
    maxSize: maxBytes,
    maxEntrySize: maxBytes / 8,
    sizeCalculation: ({ bytes, finished }, key) => key.length + bytes.length + weightOf(finished),
  });

  /** `context` is everything besides the bytes and the sheets that `finish` depends on. */
  async reuse<Reason extends string>(
    bytes: Buffer,
    context: string,
    load: Loader,
    finish: (load: Loader) => Promise<Finished | Reason>,
  ): Promise<Finished | Reason> {
    const checksum = crc32(bytes);
    if (this.seen.isFirst(checksum)) return finish(load);

    const key = `${checksum} ${context}`;
    const entry = this.entries.get(key);
    if (entry?.bytes.equals(bytes) && (await entry.basis.holds(load))) return entry.finished;

    const basis = new Basis();
    const result = await finish(basis.recording(load));
    if (typeof result === 'string' || result.rewrite.pending) return result;
    const finished = { ...result, repeated: true };
    this.entries.set(key, { bytes, finished, basis });
    return finished;
  }
}
