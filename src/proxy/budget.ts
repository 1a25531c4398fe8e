/** The bytes that all pages may hold at once: limits.bufferedBytes. */
import type { Settings } from '../config/schema.js';

/** How long a page may wait for its reader while other pages lack room. */
const patienceMs = 10_000;

/** What holds bytes: one request. */
export interface Holder {
  /** Ends its response, so that its bytes are freed. */
  evict(): void;
}

export class Budget {
  #free: number;
  readonly #patienceMs: number;
  readonly #shares = new Map<Holder, number>();
  /** Since when each has waited for nothing but its reader, the longest first. */
  readonly #sending = new Map<Holder, number>();

  constructor({ limits, timeouts }: Settings) {
    this.#free = limits.bufferedBytes;
    this.#patienceMs = Math.min(patienceMs, timeouts.pageMs);
  }

  /** Adds to a share, if there is room or slow readers can be made to give some up. */
  take(holder: Holder, bytes: number): boolean {
    if (bytes > this.#free) this.#evictFor(bytes);
    if (bytes > this.#free) return false;
    this.#free -= bytes;
    this.#shares.set(holder, (this.#shares.get(holder) ?? 0) + bytes);
    return true;
  }

  /** From here on the holder has only these bytes, and waits for its reader to take them. */
  sending(holder: Holder, bytes = this.#shares.get(holder) ?? 0): void {
    this.release(holder);
    if (bytes === 0) return;
    this.#free -= bytes;
    this.#shares.set(holder, bytes);
    this.#sending.set(holder, performance.now());
  }

  release(holder: Holder): void {
    this.#free += this.#shares.get(holder) ?? 0;
    this.#shares.delete(holder);
    this.#sending.delete(holder);
  }

  #evictFor(bytes: number): void {
    const overdue: Holder[] = [];
    const latest = performance.now() - this.#patienceMs;
    let room = this.#free;
    for (const [holder, since] of this.#sending) {
      if (room >= bytes || since > latest) break;
      overdue.push(holder);
      room += this.#shares.get(holder) ?? 0;
    }
    // Nobody is cut off for a page that would still not fit.
    if (room < bytes) return;
    for (const holder of overdue) {
      this.release(holder);
      holder.evict();
    }
  }
}
