/** CSS that passes make from cached sheets, kept for the next page that needs the same. */
import { LRUCache } from 'lru-cache';
import type { Steps } from '../../steps.js';

export interface Derived {
  css: Buffer;
  /** Whatever else its maker wants to remember. */
  note?: string;
}

type Made = { css: string; note?: string };

const made = new LRUCache<string, Derived>({
  maxSize: 16 * 1024 * 1024,
  sizeCalculation: ({ css, note = '' }, key) => css.length + note.length + key.length + 256,
});
const underWay = new Map<string, Steps<Made>>();

/** The key has to hold the sheets' hashes and all else that decides the result. */
export function derived(key: string, make: () => Made): Derived {
  return made.get(key) ?? store(key, make());
}

/** Pages that need the same at the same time take turns at the one piece of work. */
export function* derivedInSteps(key: string, make: () => Steps<Made>): Steps<Derived> {
  for (;;) {
    const found = made.get(key);
    if (found) return found;
    const steps = underWay.get(key) ?? make();
    underWay.delete(key);
    const step = steps.next();
    if (step.done) return store(key, step.value);
    underWay.set(key, steps);
    yield;
  }
}

function store(key: string, { css, note }: Made): Derived {
  // A pooled buffer would keep its whole pool alive.
  const result = { css: Buffer.alloc(Buffer.byteLength(css), css), note };
  made.set(key, result);
  return result;
}
