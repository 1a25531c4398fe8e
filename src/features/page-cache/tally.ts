/** What the page cache has done, for the status page and the metrics. */
import { LRUCache } from 'lru-cache';
import { zeroCounts } from '../counts.js';
import { type CacheReason, cacheReasons } from './rules/reasons.js';

export type PurgeCause = keyof CacheTally['purges'];

export class CacheTally {
  /** Requests for pages. One that waited for another visitor's fetch is `collapsed`. */
  readonly lookups = zeroCounts('hit', 'stale', 'collapsed', 'miss', 'bypass');
  readonly reasons = zeroCounts(...(Object.keys(cacheReasons) as CacheReason[]));
  readonly purges = zeroCounts('editor', 'visitor', 'manual', 'plugin');
  readonly checks = zeroCounts('same', 'differs');
  /** How many requests each cookie has kept from the store, by name. */
  readonly cookies = new LRUCache<string, number>({ max: 500 });

  blame(names: string[]): void {
    for (const given of new Set(names.slice(0, 20))) {
      // Such a suffix names a site or a session.
      const name = given.replace(/[\da-f]{16,}/gi, '*').slice(0, 64);
      this.cookies.set(name, (this.cookies.get(name) ?? 0) + 1);
    }
  }
}
