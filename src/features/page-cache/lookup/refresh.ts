/** Replaces stored pages behind the visitors' backs. */
import { LRUCache } from 'lru-cache';
import { plainHeaders, type Wanted } from '../rules/keys.js';
import type { Context, Stored } from '../context.js';
import { fetchPage, storePage } from './fetch.js';

const retryMs = 5000;
/** WordPress starts its cron from a page view, once a minute at the most. */
const cronMs = 60_000;
/** A crawl of expired pages is answered at once, and so would not wait for the origin. */
const maxAtOnce = 4;

export class Refresher {
  private readonly running = new Map<Stored, Promise<Stored | undefined>>();
  private readonly askedAt = new LRUCache<string, number>({
    maxSize: 10_000,
    sizeCalculation: () => 1,
  });

  constructor(private readonly context: Context) {}

  /** Tells it that a page view has reached the site's origin. */
  noteAsked(site: string): void {
    this.askedAt.set(site, Date.now());
  }

  /** Called for each hit. */
  keepUp(wanted: Wanted, entry: Stored): void {
    const { freshUntil, madeAt, place } = entry.page;
    const now = Date.now();
    const isQuiet = now - (this.askedAt.get(place.site) ?? madeAt) >= cronMs;
    if ((now < freshUntil && !isQuiet) || now - entry.failedAt < retryMs) return;
    if (this.running.size < maxAtOnce) void this.refresh(wanted, entry, !isQuiet);
  }

  /** Gives the new page, the old one while the origin is in trouble, or none. Never rejects. */
  refresh(wanted: Wanted, entry: Stored, mayBorrow = false): Promise<Stored | undefined> {
    let running = this.running.get(entry);
    if (!running) {
      running = this.replace(wanted, entry, mayBorrow)
        .catch((err: unknown) => void this.context.log.error({ err }, 'page not refreshed'))
        .finally(() => this.running.delete(entry));
      this.running.set(entry, running);
    }
    return running;
  }

  private async replace(
    wanted: Wanted,
    entry: Stored,
    mayBorrow: boolean,
  ): Promise<Stored | undefined> {
    const { context } = this;
    const { store } = context;
    const { place, madeAt } = entry.page;
    const borrowed = mayBorrow ? await store.borrow(wanted, madeAt) : undefined;
    if (borrowed && Date.now() < borrowed.page.freshUntil) return borrowed;

    const { mark } = store.log;
    this.noteAsked(place.site);
    const fetched = await fetchPage(context, wanted.path, plainHeaders(wanted));
    const stored = fetched && (await storePage(context, wanted, { place, mark }, fetched));
    if (typeof stored === 'object') return stored;
    if (stored === undefined || stored === 'incomplete') {
      entry.failedAt = Date.now();
      return entry;
    }
    store.drop(entry);
    return undefined;
  }
}
