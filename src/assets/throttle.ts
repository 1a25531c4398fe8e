/** Bounds the fetches that pages can cause, whatever URLs and hosts they name. */
import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import pLimit, { type LimitFunction } from 'p-limit';

const maxWaiting = 256;
const versionsPerMinute = 20;
/** A file that is evicted this often in a minute is not fetched again: it would only evict another. */
const maxEvictions = 2;

/** Counters that last a minute. Keys come from pages, so only a checksum of each is kept. */
class Counts {
  private readonly counts = new LRUCache<number, { count: number }>({ max: 16_384, ttl: 60_000 });

  add(key: string, more = 1): number {
    const known = this.counts.get(crc32(key));
    if (known) return (known.count += more);
    if (more > 0) this.counts.set(crc32(key), { count: more });
    return more;
  }
}

export class FetchThrottle {
  private readonly limit: LimitFunction;
  private counts = new Counts();

  constructor(concurrency: number) {
    this.limit = pLimit(concurrency);
  }

  get full(): boolean {
    return this.limit.pendingCount >= maxWaiting;
  }

  /** Why a `version` of a file that is not in the cache should not be fetched. */
  whyNot(file: string, version: string): 'volatile' | 'cache-full' | undefined {
    if (this.counts.add(`evicted ${version}`, 0) >= maxEvictions) return 'cache-full';
    // Where a file has a flood of versions, only a version that pages keep naming is fetched.
    const rounds = Math.floor(this.counts.add(`fetched ${file}`, 0) / versionsPerMinute);
    if (rounds > 0 && this.counts.add(`named ${version}`) < 2 ** rounds) return 'volatile';
    this.counts.add(`fetched ${file}`);
    return undefined;
  }

  evicted(version: string): void {
    this.counts.add(`evicted ${version}`);
  }

  forget(): void {
    this.counts = new Counts();
  }

  /** Runs the job in its turn. It may call `release` to let the next one start before it ends. */
  run<Result>(job: (release: () => void) => Promise<Result>): Promise<Result> {
    return new Promise((resolve) => {
      void this.limit(() => new Promise<void>((release) => resolve(job(release).finally(release))));
    });
  }
}
