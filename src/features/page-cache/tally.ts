/** What the page cache has done, for the status page and the metrics. */
import { LRUCache } from 'lru-cache';
import { zeroCounts } from '../counts.js';
import { adviceOnSetCookie, type CookieAdvice } from './cookies/advice.js';
import { type CacheReason, cacheReasons } from './rules/reasons.js';

export type PurgeCause = keyof CacheTally['purges'];

export class CacheTally {
  /** Requests for pages. One that waited for another visitor's fetch is `collapsed`. */
  readonly lookups = zeroCounts('hit', 'stale', 'collapsed', 'miss', 'bypass');
  readonly reasons = zeroCounts(...(Object.keys(cacheReasons) as CacheReason[]));
  readonly purges = zeroCounts('editor', 'visitor', 'manual', 'plugin', 'feed', 'doubt');
  /** Views that got an outdated page, because the origin was busy or in trouble. */
  outdatedViews = 0;
  readonly checks = zeroCounts('same', 'differs');
  /** How many requests each cookie has kept from the store, by name. */
  readonly cookies = new LRUCache<string, number>({ max: 500 });
  /** The same for the cookies that responses set. */
  readonly givenCookies = new LRUCache<string, { count: number; advice: CookieAdvice }>({
    max: 100,
  });

  blame(names: string[]): void {
    for (const name of shownNames(names)) this.cookies.set(name, (this.cookies.get(name) ?? 0) + 1);
  }

  /** The `page` that came with them may show their plugin. */
  blameGiven(names: string[], page: string | undefined): void {
    for (const name of shownNames(names)) {
      const { count = 0, advice } = this.givenCookies.get(name) ?? {};
      const isKnown = advice && (advice.plugin !== undefined || page === undefined);
      this.givenCookies.set(name, {
        count: count + 1,
        advice: isKnown ? advice : adviceOnSetCookie(name, page),
      });
    }
  }
}

/** A long hexadecimal suffix names a site or a session. */
function shownNames(names: string[]): Set<string> {
  return new Set(
    names.slice(0, 20).map((name) => name.replace(/[\da-f]{16,}/gi, '*').slice(0, 64)),
  );
}
