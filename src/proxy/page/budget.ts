/** The bytes that all pages may hold at once: limits.bufferedBytes. */
import type { CoreSettings } from '../../settings/core.js';

/** How long a page may wait for its reader while other pages lack room. */
const patienceMs = 10_000;

/** What holds bytes: one request. */
export interface Holder {
  readonly share: Share;
  /** Ends its response, so that its bytes are freed. */
  evict(): void;
}

/**
 * Kept on the holder, and linked to others. A Map that each request entered and left would keep
 * finished requests alive through its outgrown tables, until the next full garbage collection.
 */
export class Share {
  bytes = 0;
  /** Since when it has waited for nothing but its reader. */
  since = 0;
  earlier: Holder | undefined;
  later: Holder | undefined;
}

export class Budget {
  #free: number;
  readonly #patienceMs: number;
  /** Both ends of the ring of those that are being sent. */
  readonly #ends: Holder = { share: new Share(), evict: () => undefined };

  constructor({ limits, timeouts }: CoreSettings) {
    this.#free = limits.bufferedBytes;
    this.#patienceMs = Math.min(patienceMs, timeouts.pageMs);
    this.#ends.share.earlier = this.#ends.share.later = this.#ends;
  }

  /** Adds to a share, if there is room or slow readers can be made to give some up. */
  take({ share }: Holder, bytes: number): boolean {
    if (bytes > this.#free) this.#evictFor(bytes);
    if (bytes > this.#free) return false;
    this.#free -= bytes;
    share.bytes += bytes;
    return true;
  }

  /** From here on the holder has only these bytes, and waits for its reader to take them. */
  sending(holder: Holder, bytes = holder.share.bytes): void {
    this.release(holder);
    if (bytes === 0) return;
    this.#free -= bytes;
    const earlier = this.#ends.share.earlier!;
    Object.assign(holder.share, { bytes, since: performance.now(), earlier, later: this.#ends });
    earlier.share.later = this.#ends.share.earlier = holder;
  }

  release({ share }: Holder): void {
    this.#free += share.bytes;
    share.bytes = 0;
    if (!share.earlier || !share.later) return;
    share.earlier.share.later = share.later;
    share.later.share.earlier = share.earlier;
    share.earlier = share.later = undefined;
  }

  #evictFor(bytes: number): void {
    const overdue: Holder[] = [];
    const latest = performance.now() - this.#patienceMs;
    let room = this.#free;
    for (let next = this.#ends.share.later!; next !== this.#ends; next = next.share.later!) {
      if (room >= bytes || next.share.since > latest) break;
      overdue.push(next);
      room += next.share.bytes;
    }
    // Nobody is cut off for a page that would still not fit.
    if (room < bytes) return;
    for (const holder of overdue) {
      this.release(holder);
      holder.evict();
    }
  }
}
