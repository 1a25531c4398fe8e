/** A page in memory, with what has become of it since, and what has been made of it for visitors. */
import { joined } from '../../../http/headers.js';
import { FinishedPages } from '../../../proxy/page/finished-pages.js';
import type { WantedPage } from '../rules/keys.js';
import type { Purge } from './purges.js';
import type { StoredPage } from './stored-page.js';

/** For this long an expired page is served while it is refreshed. It bounds what no signal reveals. */
const graceMs = 5 * 60_000;

export class CachedPage {
  readonly finished = new FinishedPages();
  /** The strongest change that has covered it. */
  change: Purge['strength'];
  /** When the origin last failed to refresh it, and until when it is not asked again. */
  failedAt = 0;
  retryAt = 0;
  /** How often it was served. */
  views = 0;
  /** From then on, it is served only where the origin fails. */
  readonly overdueAt: number;

  /** `fetchedAs` is the request that fetched it, which no other replica is told. */
  constructor(
    readonly page: StoredPage,
    readonly fetchedAs?: WantedPage,
  ) {
    const statesGrace = /stale-while-revalidate/i.test(joined(page.headers['cache-control']) ?? '');
    this.overdueAt = statesGrace ? page.usableUntil : page.freshUntil + graceMs;
  }

  /** Whether it is served without a thought of the origin's load. */
  get isCurrent(): boolean {
    return this.change !== 'outdated' && Date.now() < this.overdueAt;
  }

  /** Whether it has neither changed nor expired. */
  get isFresh(): boolean {
    return !this.change && Date.now() < this.page.freshUntil;
  }

  get weight(): number {
    const { key, gzipped, headers, place } = this.page;
    const own = 2048 + 2 * (key.length + JSON.stringify([headers, place, this.fetchedAs]).length);
    return own + gzipped.length + this.finished.weight;
  }

  /** Visitors would wait long for an origin that hangs, so it is left alone for longer than one that refuses. */
  noteFailure(kind: 'refused' | 'silent'): void {
    this.failedAt = Date.now();
    this.retryAt = this.failedAt + (kind === 'silent' ? 60_000 : 5000);
  }
}
