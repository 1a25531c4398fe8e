/** Answers a request that a stored page could answer: with that page, an old copy of it, or the origin's. */
import { type Answer, failure, isAnswer } from '../../../proxy/answer.js';
import { siteOf } from '../../../proxy/forward/address.js';
import { shortenLifetime } from '../../../proxy/page/lifetime.js';
import { answerResponse, askOrigin } from '../../../proxy/request.js';
import type { Visit } from '../../../proxy/visit.js';
import { MiB } from '../../../settings/shapes.js';
import { boundedMap } from '../bounded.js';
import type { Context } from '../context.js';
import type { WantedPage } from '../rules/keys.js';
import type { CacheReason } from '../rules/reasons.js';
import type { CachedPage } from '../store/cached-page.js';
import { type Place, placeOf, type Purge } from '../store/purges.js';
import { countForwarded, countStored, hitStatus, type Lookup } from './cache-status.js';
import { isTrouble } from './fetch.js';
import { Fetches } from './fetches.js';
import { Hits, type Use } from './hits.js';
import { Misses, type Want } from './misses.js';
import { Refusals } from './refusals.js';

/** WordPress starts its cron from a page view, once a minute at the most. */
const cronMs = 60_000;
/** So many forms of a doubted page are fetched at once. The others are when they are next asked for. */
const maxDoubted = 2;

/** An answer, or the reason why the request goes to the origin as it is. */
type Served = Answer | CacheReason;

export class Pages {
  readonly hits: Hits;
  readonly refusals: Refusals;
  readonly fetches: Fetches;
  private readonly misses: Misses;
  /** When a page was last asked of each site's origin. */
  private readonly askedAt = boundedMap<number>(MiB);

  constructor(
    private readonly context: Context,
    private readonly onServed: (visit: Visit, wanted: WantedPage, cached: CachedPage) => void,
  ) {
    this.hits = new Hits(context);
    this.refusals = new Refusals(context.store);
    const onAsked = ({ site }: Place): unknown => this.askedAt.set(site, Date.now());
    this.fetches = new Fetches(context, this.refusals, onAsked);
    this.misses = new Misses(context, this.fetches, this.refusals);
  }

  placeOf({ path, headers }: WantedPage): Place | undefined {
    const url = siteOf(path, headers)?.url;
    return url && { ...placeOf(url), entry: this.context.services.name };
  }

  /** The store has caught up. */
  answer(visit: Visit, wanted: WantedPage): Promise<Served> {
    const held = this.context.store.held(wanted);
    if (held?.isCurrent) return this.serve(visit, wanted, held, 'hit');
    return this.answerWithout(visit, wanted, held);
  }

  /** Only a page that needs no fetch is given, and it is not counted as a view. The store has caught up. */
  async answerAhead(visit: Visit, wanted: WantedPage): Promise<Answer | undefined> {
    const { store } = this.context;
    const held = store.peek(wanted);
    const cached = held?.isFresh ? held : await store.borrow(wanted, held?.page.madeAt);
    if (!cached?.isFresh) return undefined;
    const answer = await this.hits.answer(visit, wanted, cached, { isNewest: false });
    return typeof answer === 'object' ? { ...answer, cacheStatus: hitStatus(cached) } : undefined;
  }

  /** The view gets the origin's page. If the origin fails, it gets what any other view would. */
  async holdBack(visit: Visit, wanted: WantedPage): Promise<Served> {
    const { store, scheduler, tally } = this.context;
    const cacheStatus = countForwarded(visit, tally, 'bypass', 'held-back');
    const response = await askOrigin(visit).finally(scheduler.pass()).catch(failure);
    const hasFailed = isAnswer(response);
    if ((hasFailed || isTrouble(response.statusCode)) && (await store.catchUp())) {
      const cached = this.asOldCopy(store.held(wanted) ?? (await store.borrow(wanted)));
      if (cached && !visit.exchange.aborted)
        return this.serve({ ...visit, isHeldBack: false }, wanted, cached, 'hit');
    }
    const answer = hasFailed ? response : await answerResponse(visit, response).catch(failure);
    return { ...answer, cacheStatus };
  }

  /** Fetches the pages again that a write has put in doubt. */
  refreshDoubted(purge: Purge): void {
    const known = this.context.store.coveredBy(purge).filter(({ change }) => change === 'doubted');
    for (const cached of known.sort((a, b) => b.views - a.views).slice(0, maxDoubted))
      if (cached.fetchedAs) this.fetches.refresh(cached.fetchedAs, cached);
  }

  private async answerWithout(
    visit: Visit,
    wanted: WantedPage,
    held: CachedPage | undefined,
  ): Promise<Served> {
    const { store } = this.context;
    const place = this.placeOf(wanted);
    if (!place) return 'not-a-page';
    if (store.findings.ofPage(place)) return 'differs';
    if (!this.fetches.underWay(wanted) && !this.refusals.of(wanted))
      await store.borrow(wanted, held?.page.madeAt);

    const old = this.asOldCopy(store.held(wanted));
    if (old && (old.isCurrent || this.sparesOrigin(wanted, old)))
      return this.serve(visit, wanted, old, 'hit');
    if (visit.method === 'HEAD') return 'not-a-page';
    return this.waitForOrigin({ visit, wanted, place, old });
  }

  /** To an owner whose visitors wait, an outdated page is as good as removed. */
  private asOldCopy(cached: CachedPage | undefined): CachedPage | undefined {
    const waits = this.context.settings.whenBusy === 'wait';
    return waits && cached?.change === 'outdated' ? undefined : cached;
  }

  /** Whether the origin has just failed, or is too busy for a visitor who can be given an old copy. */
  private sparesOrigin(wanted: WantedPage, old: CachedPage): boolean {
    if (Date.now() < old.retryAt) return true;
    if (Date.now() >= old.overdueAt) return false;
    const fetch = this.fetches.underWay(wanted);
    // Whoever began it found room, and joining them costs the origin nothing.
    return fetch?.urgency !== 'waiting' && !this.context.scheduler.hasRoom;
  }

  private async waitForOrigin(want: Want): Promise<Served> {
    const miss = await this.misses.answer(want);
    if (typeof miss === 'string') return miss;
    if ('answer' in miss) return miss.answer;
    const { cached, lookup, originMs } = miss;
    // The old copy may have been removed or outdated during the wait.
    if (cached === want.old && !(await this.isStillHeld(want.wanted, cached)))
      return this.waitForOrigin({ ...want, old: undefined });
    return this.serve(want.visit, want.wanted, cached, lookup, { isNewest: true, originMs });
  }

  private async isStillHeld(wanted: WantedPage, cached: CachedPage): Promise<boolean> {
    const { store } = this.context;
    return (await store.catchUp()) && this.asOldCopy(store.held(wanted)) === cached;
  }

  private async serve(
    visit: Visit,
    wanted: WantedPage,
    cached: CachedPage,
    lookup: Lookup,
    use: Use = { isNewest: false },
  ): Promise<Served> {
    const { hits, context } = this;
    // A change that comes while the page is being finished is later than this view.
    const counted = lookup === 'hit' && cached.change === 'outdated' ? 'old-copy' : lookup;
    const answer =
      hits.readyAnswer(visit, cached) ?? (await hits.answer(visit, wanted, cached, use));
    if (typeof answer === 'object') {
      cached.views++;
      if (lookup === 'hit') this.keepFresh(wanted, cached);
      if (cached.change === 'outdated') shortenLifetime(answer.headers);
      this.onServed(visit, wanted, cached);
      return Object.assign(answer, { cacheStatus: countStored(cached, context.tally, counted) });
    }
    if (answer === 'refused' || use.isNewest) return 'not-a-page';

    // The page may name files that are gone, so it is served only while the origin is in trouble.
    const old = this.asOldCopy(cached);
    if (old && Date.now() < old.retryAt)
      return this.serve(visit, wanted, old, lookup, { isNewest: true });
    return this.waitForOrigin({ visit, wanted, place: cached.page.place, old });
  }

  /** Fetches a page that has changed or expired, or any page if the site's cron needs a view. */
  private keepFresh(wanted: WantedPage, cached: CachedPage): void {
    const { freshUntil, madeAt, place } = cached.page;
    const now = Date.now();
    const isQuiet = now - (this.askedAt.get(place.site) ?? madeAt) >= cronMs;
    if (cached.change || now >= freshUntil || isQuiet)
      this.fetches.refresh(wanted, cached, !isQuiet);
  }
}
