import type { Purge } from './store/purges.js';
import type { PageStore, Purged } from './store/store.js';
import type { CacheTally } from './tally.js';

/** The page cache, as the admin port sees it. */
export interface WatchedPages {
  readonly tally: CacheTally;
  readonly store: Pick<PageStore, 'size' | 'isUp' | 'findings'>;
  purge(purge: Purge, cause: keyof CacheTally['purges']): Promise<Purged>;
}
