/** Bounds the fetches that pages can cause, whatever URLs and hosts they name. */
import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import pLimit, { type LimitFunction } from 'p-limit';

const maxWaiting = 256;
const versionsPerMinute = 20;
/** A file that is pushed out this often in a minute would only push another out in turn. */
const maxEvictions = 2;

/** Counts for a minute from the first. Keys come from pages, so only a checksum of each is kept. */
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
    // In a flood of versions, only one that pages keep naming gets in.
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

  /** The job may `release` its place before it ends. */
  run<Result>(job: (release: () => void) => Promise<Result>): Promise<Result> {
    return new Promise((resolve) => {
      void this.limit(() => new Promise<void>((release) => resolve(job(release).finally(release))));
    });
  }
}
