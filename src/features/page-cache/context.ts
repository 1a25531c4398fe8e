import type { Services } from '../../proxy/services.js';
import type { PageCacheSettings } from './settings.js';
import type { Purge } from './store/purges.js';
import type { PageStore, Purged } from './store/store.js';
import type { CacheTally, PurgeCause } from './tally.js';

/** What the parts of one configured site's page cache share. */
export interface Context {
  readonly services: Services;
  readonly settings: PageCacheSettings;
  /** One store serves all sites. */
  readonly store: PageStore;
  readonly tally: CacheTally;
  purge(purge: Purge, cause: PurgeCause): Promise<Purged>;
}
