import { LRUCache } from 'lru-cache';

/** CSS made from cached sheets. The key has to hold their hashes and all else that decides it. */
const made = new LRUCache<string, Derived>({
  maxSize: 16 * 1024 * 1024,
  sizeCalculation: ({ css, note = '' }, key) => css.length + note.length + key.length + 256,
});

export interface Derived {
  css: Buffer;
  /** Whatever else its maker wants to remember. */
  note?: string;
}

export function derived(key: string, make: () => { css: string; note?: string }): Derived {
  let found = made.get(key);
  if (!found) {
    const { css, note } = make();
    // A pooled buffer would keep its whole pool alive.
    found = { css: Buffer.alloc(Buffer.byteLength(css), css), note };
    made.set(key, found);
  }
  return found;
}
