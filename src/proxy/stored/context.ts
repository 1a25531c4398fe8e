/** What the parts of the page cache share. */
import type { Headers } from '../../http/headers.js';
import type { Entry, PageStore } from '../../page-cache/store.js';
import type { WatchedPages } from '../../page-cache/watched.js';
import type { Log } from '../exchange.js';
import type { Basis } from '../page/basis.js';
import type { Services } from '../services.js';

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

export interface Context extends WatchedPages {
  readonly store: PageStore<Form>;
  readonly services: Services;
  readonly log: Log;
}
