/**
 * The work done for pages that the origin sends again and again. The origin is asked every time: a
 * result is reused only for the very same bytes, while all else that decided it still holds.
 */
import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import type { PageBody } from '../codings/page-body.js';
import type { Neighbours } from '../passes/neighbours.js';
import type { Rewrite } from '../passes/rewrite.js';
import type { Loaded, SheetLoader } from '../stylesheets/loader.js';

export interface Finished {
  rewrite: Rewrite;
  /** Absent where the page goes out as it came. */
  body?: PageBody;
  /** The size of the origin's page after decoding. */
  decodedBytes: number;
  repeated?: boolean;
}

interface Lookup {
  url: URL;
  encoding: string | undefined;
  found: string;
}

interface Entry {
  bytes: Buffer;
  finished: Finished;
  lookups: Lookup[];
  neighbours: number;
}

const maxBytes = 24 * 1024 * 1024;

function identify(loaded: Loaded): string {
  return typeof loaded === 'string'
    ? loaded
    : `${loaded.file?.digests[0]} ${loaded.hash} ${loaded.file?.url.href}`;
}

export class Repeats {
  /** A page is kept from its second coming, so that pages with a nonce push nothing out. */
  private readonly seen = new Int32Array(16_384);
  private readonly entries = new LRUCache<string, Entry>({
    maxSize: maxBytes,
    maxEntrySize: maxBytes / 8,
    // Its chunks, and about as much again for the encoded forms.
    sizeCalculation: ({ bytes, finished: { body, decodedBytes, rewrite } }, key) =>
      key.length +
      bytes.length +
      decodedBytes +
      2 * (body?.length ?? 0) +
      512 * (rewrite.sheets.length + 1),
  });

  constructor(private readonly neighbours: Neighbours) {}

  /** `context` is everything besides the bytes and the sheets that `finish` depends on. */
  async reuse<Reason extends string>(
    bytes: Buffer,
    context: string,
    load: SheetLoader,
    finish: (load: SheetLoader) => Promise<Finished | Reason>,
  ): Promise<Finished | Reason> {
    const checksum = crc32(bytes) | 0;
    const slot = checksum & (this.seen.length - 1);
    if (this.seen[slot] !== checksum) {
      this.seen[slot] = checksum;
      return finish(load);
    }

    const key = `${checksum} ${context}`;
    const entry = this.entries.get(key);
    if (entry?.bytes.equals(bytes) && (await this.holds(entry, load))) return entry.finished;

    const lookups: Lookup[] = [];
    const neighbours = this.neighbours.version;
    const finished = await finish(async (url, encoding) => {
      const loaded = await load(url, encoding);
      lookups.push({ url, encoding, found: identify(loaded) });
      return loaded;
    });
    if (typeof finished === 'string' || finished.rewrite.pending) return finished;
    finished.repeated = true;
    this.entries.set(key, { bytes, finished, lookups, neighbours });
    return finished;
  }

  /** Asking for each sheet again also keeps the cache revalidating it. */
  private async holds({ lookups, neighbours }: Entry, load: SheetLoader): Promise<boolean> {
    const answers = lookups.map(({ url, encoding }) => load(url, encoding));
    for (const [index, answer] of answers.entries()) {
      const loaded = answer instanceof Promise ? await answer : answer;
      if (identify(loaded) !== lookups[index]?.found) return false;
    }
    return neighbours === this.neighbours.version;
  }
}
