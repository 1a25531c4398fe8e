import type { Services } from '../../proxy/services.js';
import type { Cookies } from './cookies/cookies.js';
import type { Scheduler } from './scheduler/scheduler.js';
import type { PageCacheSettings } from './settings.js';
import type { Purge } from './store/purges.js';
import type { PageStore, Purged } from './store/store.js';
import type { CacheTally, PurgeCause } from './tally.js';

/** What the parts of one configured site's page cache share. */
export interface Context {
  readonly services: Services;
  readonly settings: PageCacheSettings;
  /** One store serves all sites, and one scheduler all those on an origin. */
  readonly store: PageStore;
  readonly scheduler: Scheduler;
  readonly cookies: Cookies;
  readonly tally: CacheTally;
  purge(purge: Purge, cause: PurgeCause): Promise<Purged>;
}

/** The pages that a change to the site covers. */
export function siteScope({ settings, services }: Context, site: string): Purge {
  return settings.purgeAllHosts ? { entry: services.name } : { site };
}
