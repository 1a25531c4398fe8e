/** Fetches stored pages again in the background, while visitors get the old ones. */
import { LRUCache } from 'lru-cache';
import type { Context } from '../context.js';
import { plainHeaders, type WantedPage } from '../rules/keys.js';
import type { CachedPage } from '../store/store.js';
import { fetchPage, storePage } from './fetch.js';

const retryMs = 5000;
/** WordPress starts its cron from a page view, once a minute at the most. */
const cronMs = 60_000;
/** A crawler gets expired pages without a wait, so nothing else would limit the fetches that it causes. */
const maxAtOnce = 4;

export class Refresher {
  private readonly running = new Map<CachedPage, Promise<CachedPage | undefined>>();
  private readonly askedAt = new LRUCache<string, number>({
    maxSize: 10_000,
    sizeCalculation: () => 1,
  });

  constructor(private readonly context: Context) {}

  /** Tells it that a page view has reached the site's origin. */
  noteAsked(site: string): void {
    this.askedAt.set(site, Date.now());
  }

  /** Called for each hit. It fetches a page that has expired, or any page if the site's cron needs a view. */
  keepFresh(wanted: WantedPage, cached: CachedPage): void {
    const { freshUntil, madeAt, place } = cached.page;
    const now = Date.now();
    const isQuiet = now - (this.askedAt.get(place.site) ?? madeAt) >= cronMs;
    if ((now < freshUntil && !isQuiet) || now - cached.failedAt < retryMs) return;
    if (this.running.size < maxAtOnce) void this.refresh(wanted, cached, !isQuiet);
  }

  /** Gives the new page, the old one while the origin is in trouble, or none. Never rejects. */
  refresh(
    wanted: WantedPage,
    cached: CachedPage,
    mayBorrow = false,
  ): Promise<CachedPage | undefined> {
    let running = this.running.get(cached);
    if (!running) {
      const { log } = this.context.services;
      running = this.replace(wanted, cached, mayBorrow)
        .catch((err: unknown) => void log.error({ err }, 'page not refreshed'))
        .finally(() => this.running.delete(cached));
      this.running.set(cached, running);
    }
    return running;
  }

  private async replace(
    wanted: WantedPage,
    cached: CachedPage,
    mayBorrow: boolean,
  ): Promise<CachedPage | undefined> {
    const { context } = this;
    const { store } = context;
    const { place, madeAt } = cached.page;
    const borrowed = mayBorrow ? await store.borrow(wanted, madeAt) : undefined;
    if (borrowed && Date.now() < borrowed.page.freshUntil) return borrowed;

    const { mark } = store.log;
    this.noteAsked(place.site);
    const fetched = await fetchPage(context, wanted.path, plainHeaders(wanted));
    const stored = fetched && (await storePage(context, wanted, { place, mark }, fetched));
    if (typeof stored === 'object') return stored;
    if (stored === undefined || stored === 'incomplete') {
      cached.failedAt = Date.now();
      return cached;
    }
    store.drop(cached);
    return undefined;
  }
}
