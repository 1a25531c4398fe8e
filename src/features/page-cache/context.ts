/** What the parts of the page cache share. */
import { LRUCache } from 'lru-cache';
import type { Settings } from '../../config/schema.js';
import type { Headers } from '../../http/headers.js';
import { type Entry, PageStore } from './store/store.js';
import type { WatchedPages } from './watched.js';
import type { Log } from '../../proxy/exchange.js';
import type { Basis } from '../../proxy/page/dependencies.js';
import type { Services } from '../../proxy/services.js';

/** A stored page, finished for one kind of request. */
export interface Form {
  headers: Headers;
  body: Buffer;
  /** The sheets and scripts that it rests on. Undefined where it is about to get better. */
  basis: Basis | undefined;
  /** When they were last found unchanged. */
  checkedAt: number;
  weight: number;
}

export type Stored = Entry<Form>;

/** What all sites share. It outlasts a reload. */
export interface Kept {
  readonly store: PageStore<Form>;
  /** Digests of the sessions that are known to be editors'. */
  readonly editors: LRUCache<string, true>;
  /** No form is trusted that was checked before this. */
  doubtedAt: number;
}

/** As long as WordPress remembers a login. */
export const sessionMs = 14 * 24 * 3_600_000;

export async function openKept(settings: Settings['pageCache'], log: Log): Promise<Kept> {
  const store = new PageStore<Form>(settings);
  await store.open(log);
  return { store, editors: new LRUCache({ max: 10_000, ttl: sessionMs }), doubtedAt: 0 };
}

export interface Context extends WatchedPages {
  /** The name of the configured site. */
  readonly entry: string;
  readonly kept: Kept;
  readonly store: PageStore<Form>;
  readonly services: Services;
  readonly log: Log;
}
