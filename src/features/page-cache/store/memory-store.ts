/**
 * Entries under a limit of bytes. Those that were asked for again stand apart, so that a crawl,
 * which asks for each page once, pushes out only its own.
 */
import { LRUCache } from 'lru-cache';

/** The rest is always left to new entries, so that they get their chance. */
const provenShare = 0.8;

export class Shelf<Entry extends { weight: number }> {
  private readonly unproven = this.segment();
  private readonly proven = this.segment();

  constructor(private readonly maxBytes: number) {}

  get size(): { entries: number; bytes: number } {
    const { unproven, proven } = this;
    return {
      entries: unproven.size + proven.size,
      bytes: unproven.calculatedSize + proven.calculatedSize,
    };
  }

  peek(key: string): Entry | undefined {
    return this.proven.peek(key) ?? this.unproven.peek(key);
  }

  get(key: string): Entry | undefined {
    const known = this.proven.get(key);
    const entry = known ?? this.unproven.peek(key);
    if (entry && !known) this.place(key, entry, this.proven);
    return entry;
  }

  /** It takes the standing of the one that it replaces. Set again, an entry is weighed again. */
  set(key: string, entry: Entry): void {
    this.place(key, entry, this.proven.has(key) ? this.proven : this.unproven);
  }

  delete(key: string): void {
    if (!this.proven.delete(key)) this.unproven.delete(key);
  }

  /** Returns how many there were. */
  deleteAll(matches: (entry: Entry) => boolean): number {
    const found = [...this.proven.entries(), ...this.unproven.entries()].filter(([, entry]) =>
      matches(entry),
    );
    for (const [key] of found) this.delete(key);
    return found.length;
  }

  private segment(): LRUCache<string, Entry> {
    return new LRUCache({ maxSize: Number.MAX_SAFE_INTEGER, sizeCalculation: (one) => one.weight });
  }

  private place(key: string, entry: Entry, segment: LRUCache<string, Entry>): void {
    const { proven, unproven, maxBytes } = this;
    this.delete(key);
    segment.set(key, entry);
    while (proven.calculatedSize > provenShare * maxBytes) {
      const [oldest] = proven.rkeys();
      unproven.set(oldest!, proven.pop());
    }
    while (this.size.bytes > maxBytes && unproven.pop());
  }
}
