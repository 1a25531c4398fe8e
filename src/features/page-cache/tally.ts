/** What the page cache has done, for the status page and the metrics. */
import { LRUCache } from 'lru-cache';
import { LatestCounts } from '../../latest-counts.js';
import { zeroCounts } from '../counts.js';
import { adviceOnSetCookie, type CookieAdvice } from './cookies/advice.js';
import { type CacheReason, cacheReasons } from './rules/reasons.js';

export type PurgeCause = keyof CacheTally['purges'];

/** Cookies that requests had, that responses set, and that alone kept a response from the store. */
export type CookieGroup = 'cookie' | 'set-cookie' | 'only-set-cookie';

export const maxNameLength = 64;

export class CacheTally {
  /** The latest requests for pages under the site's present settings. A `cold` one stored its page. */
  latest = new LatestCounts<CacheReason | CookieGroup | 'hit' | 'cold'>();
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

  /** Counts a request for a page. `reason` says why the store did not take part. */
  count(lookup: keyof CacheTally['lookups'], reason?: CacheReason): void {
    this.lookups[lookup]++;
    this.latest.addView();
    this.latest.add(reason ?? (lookup === 'hit' || lookup === 'stale' ? 'hit' : 'cold'));
  }

  blame(names: string[]): void {
    const shown = shownNames(names);
    for (const name of shown) this.cookies.set(name, (this.cookies.get(name) ?? 0) + 1);
    this.latest.addTo('cookie', together(shown));
  }

  /** The `page` that came with them may show their plugin. */
  blameGiven(names: string[], page: string | undefined, isOnlyCause: boolean): void {
    const shown = shownNames(names);
    this.latest.addTo('set-cookie', together(shown));
    if (isOnlyCause) this.latest.addTo('only-set-cookie', together(shown));
    for (const name of shown) {
      const { count = 0, advice } = this.givenCookies.get(name) ?? {};
      const isKnown = advice && (advice.plugin !== undefined || page === undefined);
      this.givenCookies.set(name, {
        count: count + 1,
        advice: isKnown ? advice : adviceOnSetCookie(name, page),
      });
    }
  }
}

/** No cookie's name has a semicolon. */
const together = (names: Set<string>): string => [...names].sort().join(';');

/** A long hexadecimal suffix names a site or a session. */
function shownNames(names: string[]): Set<string> {
  return new Set(
    names.slice(0, 20).map((name) => name.replace(/[\da-f]{16,}/gi, '*').slice(0, maxNameLength)),
  );
}
