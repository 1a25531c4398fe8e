/** The page cache of one configured site: which requests the store answers, and which go past it. */
import { type Answer, failure, isAnswer } from '../../../proxy/answer.js';
import { siteOf } from '../../../proxy/forward/address.js';
import { isForAsset, isForData } from '../../../proxy/page/eligibility.js';
import { answerResponse, askOrigin } from '../../../proxy/request.js';
import type { Services } from '../../../proxy/services.js';
import type { Follower, Result, Visit } from '../../../proxy/visit.js';
import { Checks } from '../checks/checks.js';
import type { Context } from '../context.js';
import { Keys, type WantedPage } from '../rules/keys.js';
import type { CacheReason } from '../rules/reasons.js';
import { type PageCacheSettings, settings } from '../settings.js';
import { placeOf, type Purge } from '../store/purges.js';
import type { CachedPage, PageStore, Purged } from '../store/store.js';
import { CacheTally, type PurgeCause } from '../tally.js';
import { within } from '../within.js';
import { purgeMethod } from '../writes/purge-method.js';
import { Writes } from '../writes/writes.js';
import { countForwarded, type Lookup, storedStatus } from './cache-status.js';
import { isTrouble } from './fetch.js';
import { Hits, type Use } from './hits.js';
import { Misses } from './misses.js';
import { Refresher } from './refresh.js';

/** How long, and how often, a visitor waits for a fetch that is not their own. */
const [patienceMs, maxWaits] = [15_000, 3];

export class SiteCache implements Context {
  readonly settings: PageCacheSettings;
  private readonly keys: Keys;
  private readonly hits = new Hits(this);
  private readonly misses = new Misses(this);
  private readonly refresher = new Refresher(this);
  private readonly checks = new Checks(this);
  private readonly writes = new Writes(this);
  private readonly answerPurge: ReturnType<typeof purgeMethod> | undefined;

  constructor(
    readonly services: Services,
    readonly store: PageStore,
    readonly tally = new CacheTally(),
  ) {
    this.settings = settings.of(services.settings);
    this.keys = new Keys(this.settings, `${services.name} ${services.settings.origin}`);
    this.answerPurge = this.settings.purgeFrom.length > 0 ? purgeMethod(this) : undefined;
  }

  close(): Promise<void> {
    return this.writes.close();
  }

  purge(purge: Purge, cause: PurgeCause): Promise<Purged> {
    this.tally.purges[cause]++;
    return this.store.purge(purge);
  }

  onRequest(visit: Visit): Result<Answer | Follower> {
    const { method, path, target, headers, exchange } = visit;
    if (!this.settings.enabled) return this.writes.follow(visit);
    if (method === 'PURGE' && this.answerPurge) return this.answerPurge(visit);
    if (visit.reason ?? (isForAsset(path, headers) || isForData(path, target, headers)))
      return this.bypass(visit, 'not-a-page');
    if (exchange.request.raw.headers['transfer-encoding']) return this.bypass(visit, 'header');
    const wanted = this.keys.read(path, target.slice(path.length), headers);
    if ('reason' in wanted) {
      if (wanted.cookies) this.tally.blame(wanted.cookies);
      return this.bypass(visit, wanted.reason);
    }
    return visit.isHeldBack ? this.holdBack(visit, wanted) : this.lookUp(visit, wanted);
  }

  private bypass(visit: Visit, reason: CacheReason): Follower {
    const cacheStatus = countForwarded(visit, this.tally, 'bypass', reason);
    return { ...this.writes.follow(visit), onAnswer: (answer) => ({ ...answer, cacheStatus }) };
  }

  /** The view gets the origin's page. If the origin fails, it gets what any other view would. */
  private async holdBack(visit: Visit, wanted: WantedPage): Promise<Answer | Follower> {
    const { store } = this;
    const cacheStatus = countForwarded(visit, this.tally, 'bypass', 'held-back');
    const response = await askOrigin(visit).catch(failure);
    const hasFailed = isAnswer(response);
    // A status over 599 is a firewall's refusal of this visitor.
    const isDown = hasFailed || (isTrouble(response.statusCode) && response.statusCode <= 599);
    if (isDown && (await store.catchUp())) {
      const cached = store.held(wanted) ?? (await store.borrow(wanted));
      if (cached && !visit.exchange.aborted)
        return this.serve({ ...visit, isHeldBack: false }, wanted, cached, 'hit');
    }
    const answer = hasFailed ? response : await answerResponse(visit, response).catch(failure);
    return { ...answer, cacheStatus };
  }

  private async lookUp(visit: Visit, wanted: WantedPage): Promise<Answer | Follower> {
    const { store, misses } = this;
    if (!(await store.catchUp())) return this.bypass(visit, 'store-down');
    const held = store.held(wanted);
    if (held) return this.serve(visit, wanted, held, 'hit');
    const url = siteOf(wanted.path, visit.headers)?.url;
    if (!url || visit.method === 'HEAD') return this.bypass(visit, 'not-a-page');
    const place = { ...placeOf(url), entry: this.services.name };
    if (store.differs(place)) return this.bypass(visit, 'differs');

    for (let waits = 0; waits < maxWaits && !visit.exchange.aborted; waits++) {
      const underWay = misses.fetchUnderWay(wanted, place);
      if (!underWay) {
        const miss = await misses.fetch(visit, wanted, place);
        if ('answer' in miss) return miss.answer;
        const { cached, originMs } = miss;
        // Another replica had stored it.
        if (originMs === undefined) return this.serve(visit, wanted, cached, 'hit');
        this.refresher.noteAsked(place.site);
        return this.serve(visit, wanted, cached, 'miss', { isNewest: true, originMs });
      }
      if (!(await within(patienceMs, underWay))) break;
      const cached = store.held(wanted);
      if (cached) return this.serve(visit, wanted, cached, 'collapsed');
    }
    return this.bypass(visit, 'waited-out');
  }

  private async serve(
    visit: Visit,
    wanted: WantedPage,
    cached: CachedPage,
    lookup: Lookup,
    use: Use = { isNewest: false },
  ): Promise<Answer | Follower> {
    const { hits } = this;
    const cacheStatus = storedStatus(cached.page, lookup);
    const answer =
      hits.readyAnswer(visit, cached) ?? (await hits.answer(visit, wanted, cached, use));
    if (typeof answer === 'object') {
      this.count(wanted, cached, lookup);
      return Object.assign(answer, { cacheStatus });
    }
    if (answer === 'refused' || use.isNewest) return this.bypass(visit, 'not-a-page');

    // The page is outdated, and is served all the same only while the origin is in trouble.
    const { refresher } = this;
    const next =
      cached.failedAt > 0 ? cached : await within(patienceMs, refresher.refresh(wanted, cached));
    if (!next) return this.bypass(visit, 'waited-out');
    return this.serve(visit, wanted, next, next === cached ? lookup : 'miss', { isNewest: true });
  }

  private count(wanted: WantedPage, cached: CachedPage, lookup: Lookup): void {
    const isStale = lookup === 'hit' && Date.now() >= cached.page.freshUntil;
    this.tally.lookups[isStale ? 'stale' : lookup]++;
    if (lookup !== 'hit') return;
    this.refresher.keepFresh(wanted, cached);
    this.checks.sample(wanted, cached);
  }
}
