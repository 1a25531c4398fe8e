/** The cache's entries, within one size limit. Content that several share is counted once. */
import { LRUCache } from 'lru-cache';
import type { Entry } from './entry.js';

/** About what an entry takes besides its key and content: a URL and the response's headers. */
const overheadBytes = 1500;

export class Entries {
  private readonly holders = new Map<object, { count: number; bytes: number }>();
  private contentBytes = 0;
  readonly byKey = new LRUCache<string, Entry>({
    maxSize: Number.MAX_SAFE_INTEGER,
    sizeCalculation: (_entry, key) => key.length + overheadBytes,
    dispose: (entry, key, reason) => {
      this.count(entry, -1);
      if (reason === 'evict') this.onEvict(key);
    },
  });

  constructor(
    private readonly maxBytes: number,
    private readonly onEvict: (key: string) => void,
  ) {}

  get bytes(): number {
    return this.byKey.calculatedSize + this.contentBytes;
  }

  set(key: string, entry: Entry): void {
    this.count(entry, 1);
    this.byKey.set(key, entry);
    while (this.bytes > this.maxBytes && this.byKey.pop());
  }

  private count({ kind, loaded }: Entry, change: 1 | -1): void {
    if (typeof loaded === 'string') return;
    const core = kind.core?.(loaded) ?? loaded;
    const held = this.holders.get(core) ?? { count: 0, bytes: kind.weigh(loaded) };
    if (held.count === 0) this.contentBytes += held.bytes;
    this.holders.set(core, held);
    if ((held.count += change) > 0) return;
    this.contentBytes -= held.bytes;
    this.holders.delete(core);
  }
}
