/** What the page cache has done, for the status page and the metrics. */
import { LRUCache } from 'lru-cache';
import { digestOf } from '../../digest.js';
import { type Headers, joined } from '../../http/headers.js';
import { LatestCounts } from '../../latest-counts.js';
import { zeroCounts } from '../counts.js';
import { adviceOnSetCookie, type CookieAdvice } from './cookies/advice.js';
import { isLocal } from './rules/addresses.js';
import { type CacheReason, cacheReasons } from './rules/reasons.js';

export type PurgeCause = keyof CacheTally['purges'];

/** Cookies that requests had, that responses set, and that alone kept a response from the store. */
export type CookieGroup = 'cookie' | 'set-cookie' | 'only-set-cookie';

export const maxNameLength = 64;
const minSenders = 3;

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
  /** How many requests each cookie has kept from the store, by name, and the first few who sent it. */
  readonly cookies = new LRUCache<string, { count: number; senders: Set<string> }>({ max: 500 });
  /** How many responses each cookie that the site sets has kept from the store. */
  readonly givenCookies = new LRUCache<string, { count: number; advice: CookieAdvice }>({
    max: 100,
  });

  /** Counts a request for a page. `reason` says why the store did not take part. */
  count(lookup: keyof CacheTally['lookups'], reason?: CacheReason): void {
    this.lookups[lookup]++;
    this.latest.addView();
    this.latest.add(reason ?? (lookup === 'hit' || lookup === 'stale' ? 'hit' : 'cold'));
  }

  blame(names: string[], request: Headers): void {
    const shown = shownNames(names);
    // Where the front names no address, visitors cannot be told apart, and each request counts.
    const sender = isLocal(request) ? undefined : joined(request['x-forwarded-for']);
    for (const name of shown) {
      const { count = 0, senders = new Set<string>() } = this.cookies.get(name) ?? {};
      if (senders.size < minSenders) senders.add(sender ? digestOf(sender) : String(senders.size));
      this.cookies.set(name, { count: count + 1, senders });
    }
    this.latest.addTo('cookie', together(shown));
  }

  /** One visitor can make up a cookie, and must not get a setting for it suggested. */
  hasManySenders(name: string): boolean {
    return this.cookies.peek(name)?.senders.size === minSenders;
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
