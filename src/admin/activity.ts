import type { AssetCache } from '../assets/cache.js';
import type { Monitor, RequestRecord, Stores } from '../monitor.js';
import type { WatchedPages } from '../page-cache/watched.js';
import { RecentPages } from './recent-pages.js';
import { Totals } from './totals.js';

/** All that the admin port knows of the proxy. */
export class Activity implements Monitor {
  readonly totals = new Totals();
  readonly recent = new RecentPages();
  cache: AssetCache | undefined;
  pages: WatchedPages | undefined;
  converter: Stores['converter'];

  watch(stores: Stores): void {
    Object.assign(this, stores);
  }

  record(request: RequestRecord): void {
    this.totals.add(request);
    this.recent.add(request);
  }
}
