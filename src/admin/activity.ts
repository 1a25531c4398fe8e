import type { Monitor, RequestRecord } from '../monitor.js';
import type { AssetCache } from '../assets/cache.js';
import type { WatchedPages } from '../page-cache/watched.js';
import { RecentPages } from './recent-pages.js';
import { Totals } from './totals.js';

/** All that the admin port knows of the proxy. */
export class Activity implements Monitor {
  readonly totals = new Totals();
  readonly recent = new RecentPages();
  cache: AssetCache | undefined;
  pages: WatchedPages | undefined;

  watch(cache: AssetCache, pages?: WatchedPages): void {
    this.pages = pages;
    this.cache = cache;
  }

  record(request: RequestRecord): void {
    this.totals.add(request);
    this.recent.add(request);
  }
}
