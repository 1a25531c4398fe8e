/** Puts pages into the store with no visitor there. Which ones, and when, is the caller's choice. */
import { readAtMost } from '../../../http/body.js';
import { joined, members } from '../../../http/headers.js';
import { siteOf } from '../../../proxy/forward/address.js';
import { requestReason } from '../../../proxy/page/eligibility.js';
import type { Visit } from '../../../proxy/visit.js';
import type { Context } from '../context.js';
import { isTrouble } from '../lookup/fetch.js';
import type { Pages } from '../lookup/pages.js';
import type { Keys, WantedPage } from '../rules/keys.js';
import { markedAsWarming, nobodysHeaders } from '../rules/nobody.js';
import type { CachedPage } from '../store/cached-page.js';
import type { Feeds } from '../writes/feeds.js';
import type { Filled, Filling, PageState, Read, Variant } from './offer.js';
import { newcomersAt, variantLike } from './variants.js';

/** A page is fetched again once this much of its lifetime has passed. */
const dueShare = 0.8;
/** A replica that dies in its turn holds the others up for this long. */
const claimMs = 30_000;

export class Filler implements Filling {
  onView: Filling['onView'];
  private readonly finished = new WeakSet<CachedPage>();

  constructor(
    private readonly context: Context,
    private readonly keys: Keys,
    private readonly pages: Pages,
    private readonly feeds: Feeds,
  ) {}

  get hasSpace(): boolean {
    return this.context.store.findSpace();
  }

  get mark(): string {
    return this.context.store.log.mark;
  }

  noteView({ codings }: Visit, wanted: WantedPage, { page }: CachedPage): void {
    if (!this.onView) return;
    const host = joined(wanted.headers.host) ?? '';
    // Each spelling of a name has pages of its own, and browsers send only one.
    if (/[A-Z]|\.$|:(80|443)$/.test(host)) return;
    const { path, headers } = wanted;
    const view = { host, variant: page.key.slice(wanted.url.length), path, headers, codings };
    const keyed = (): string[] => [...members(this.context.settings.variantHeaders), ...page.vary];
    this.onView(view, () => variantLike(wanted, keyed(), codings));
  }

  newcomersAt(home: URL): Map<string, Variant> {
    const nameOf = ({ wanted }: Variant): string => wanted.key.slice(wanted.url.length);
    return new Map(newcomersAt(home, this.keys).map((variant) => [nameOf(variant), variant]));
  }

  hasChanged({ wanted }: Variant, mark: string): boolean {
    // Only a change to the whole site covers a page that is not there.
    const place = { ...this.pages.placeOf(wanted)!, path: '\n' };
    return this.context.store.log.since(mark, place) !== undefined;
  }

  stateOf(variant: Variant, path: string): PageState {
    const wanted = this.keys.at(variant.wanted, path);
    const cached = this.context.store.peek(wanted);
    return {
      dueAt: this.dueAt(wanted),
      isHeld: cached !== undefined,
      isWarm: cached?.isCurrent === true,
      isFinished: cached !== undefined && this.finished.has(cached),
    };
  }

  async borrow(variant: Variant, path: string): Promise<void> {
    const { store } = this.context;
    const wanted = this.keys.at(variant.wanted, path);
    if (await store.catchUp()) await store.borrow(wanted, store.peek(wanted)?.page.madeAt);
  }

  async fill(variant: Variant, path: string): Promise<Filled> {
    const { fetches } = this.pages;
    const wanted = this.keys.at(variant.wanted, path);
    const place = this.pages.placeOf(wanted);
    if (!place) return { result: 'refused', ms: 0, hasFailed: false };
    const isWanted = (): boolean => this.dueAt(wanted) <= Date.now() && !fetches.underWay(wanted);
    const filled = await this.context.scheduler.run(
      { urgency: 'warming', isWanted },
      async (timed) => {
        const started = performance.now();
        const outcome = (await fetches.warm(wanted, place, timed))!;
        const hasFailed =
          'error' in outcome || ('reason' in outcome && isTrouble(outcome.response.statusCode));
        const isRefused = 'reason' in outcome && outcome.reason !== 'purged';
        const result = hasFailed ? 'failed' : isRefused ? 'refused' : 'stored';
        return { result, hasFailed, ms: performance.now() - started } as const;
      },
    );
    return filled ?? { result: 'stored', ms: 0, hasFailed: false };
  }

  async finish(variant: Variant, path: string): Promise<Buffer | undefined> {
    const { store, services } = this.context;
    const wanted = this.keys.at(variant.wanted, path);
    const cached = store.peek(wanted);
    if (!cached) return undefined;
    this.feeds.watchUnseen(wanted, cached);
    this.finished.add(cached);
    const { headers } = wanted;
    const { codings } = variant;
    // So few pages are finished at once that they need no share of the visitors' memory.
    const exchange = { take: (): boolean => true };
    const audience = { services, headers, codings, conditions: undefined, exchange };
    return this.pages.hits.prepare(audience, cached, siteOf(path, headers)!);
  }

  async read({ wanted }: Variant, path: string, maxBytes: number): Promise<Read> {
    const { scheduler, services } = this.context;
    const plain = markedAsWarming(nobodysHeaders({ ...wanted, cookie: undefined }, [], []));
    const read = await scheduler.run({ urgency: 'warming' }, async (): Promise<Read> => {
      const started = performance.now();
      try {
        const { statusCode, headers, body } = await services.origin.request({
          method: 'GET',
          path,
          headers: { ...plain, 'accept-encoding': 'identity' },
          signal: AbortSignal.timeout(services.settings.timeouts.responseMs),
        });
        const bytes = await readAtMost(body, statusCode === 200 ? maxBytes : 0);
        return {
          body: statusCode === 200 ? bytes : undefined,
          location: joined(headers.location),
          hasFailed: isTrouble(statusCode),
          ms: performance.now() - started,
        };
      } catch {
        return { hasFailed: true, ms: performance.now() - started };
      }
    });
    return read!;
  }

  async claim(): Promise<boolean> {
    const { store, services } = this.context;
    return (await store.catchUp()) && store.claim(services.settings.origin, claimMs);
  }

  release(afterMs: number): void {
    this.context.store.release(this.context.services.settings.origin, afterMs);
  }

  private dueAt(wanted: WantedPage): number {
    const { store, services } = this.context;
    const { refusals } = this.pages;
    const place = store.findings.isEmpty ? undefined : this.pages.placeOf(wanted);
    if (refusals.of(wanted) || (place && store.findings.ofPage(place))) return Infinity;
    if (
      requestReason({ method: 'GET', path: wanted.path, query: '' }, {}, services.settings.bypass)
    )
      return Infinity;
    const cached = store.peek(wanted);
    if (!cached) return 0;
    const { madeAt, freshUntil } = cached.page;
    const dueAt = cached.change === 'outdated' ? 0 : madeAt + dueShare * (freshUntil - madeAt);
    return Math.max(dueAt, cached.retryAt);
  }
}
