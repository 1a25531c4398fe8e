/**
 * Entries under a limit of bytes. Those that were asked for again stand apart, so that a crawl,
 * which asks for each page once, pushes out only its own.
 */
import { LRUCache } from 'lru-cache';

/** The rest is always left to new entries, so that they get their chance. */
const reusedShare = 0.8;

export class MemoryStore<Entry extends { weight: number }> {
  private readonly fresh = this.segment();
  private readonly reused = this.segment();

  constructor(private readonly maxBytes: number) {}

  get size(): { entries: number; bytes: number } {
    const { fresh, reused } = this;
    return {
      entries: fresh.size + reused.size,
      bytes: fresh.calculatedSize + reused.calculatedSize,
    };
  }

  peek(key: string): Entry | undefined {
    return this.reused.peek(key) ?? this.fresh.peek(key);
  }

  get(key: string): Entry | undefined {
    const known = this.reused.get(key);
    const entry = known ?? this.fresh.peek(key);
    if (entry && !known) this.place(key, entry, this.reused);
    return entry;
  }

  /** An entry goes into the same segment as the one that it replaces. Setting it again weighs it again. */
  set(key: string, entry: Entry): void {
    this.place(key, entry, this.reused.has(key) ? this.reused : this.fresh);
  }

  delete(key: string): void {
    if (!this.reused.delete(key)) this.fresh.delete(key);
  }

  values(): Entry[] {
    return [...this.reused.values(), ...this.fresh.values()];
  }

  private segment(): LRUCache<string, Entry> {
    return new LRUCache({ maxSize: Number.MAX_SAFE_INTEGER, sizeCalculation: (one) => one.weight });
  }

  private place(key: string, entry: Entry, segment: LRUCache<string, Entry>): void {
    const { reused, fresh, maxBytes } = this;
    this.delete(key);
    segment.set(key, entry);
    while (reused.calculatedSize > reusedShare * maxBytes) {
      const [oldest] = reused.rkeys();
      fresh.set(oldest!, reused.pop());
    }
    while (this.size.bytes > maxBytes && fresh.pop());
  }
}
