/** The page cache of one configured site: which requests the store answers, and which go past it. */
import type { Answer } from '../../proxy/answer.js';
import type { OriginResponse } from '../../proxy/forward/forward.js';
import { isForAsset, isForData } from '../../proxy/page/eligibility.js';
import type { Services } from '../../proxy/services.js';
import type { Follower, Result, Visit } from '../../proxy/visit.js';
import { Filler } from './ahead/filler.js';
import type { SiteOffer } from './ahead/offer.js';
import { Checks } from './checks/checks.js';
import type { Context } from './context.js';
import { Cookies } from './cookies/cookies.js';
import { learnVary } from './lookup/admit.js';
import { countForwarded } from './lookup/cache-status.js';
import { Pages } from './lookup/pages.js';
import { Keys, type WantedPage } from './rules/keys.js';
import type { CacheReason } from './rules/reasons.js';
import type { Scheduler } from './scheduler/scheduler.js';
import { type PageCacheSettings, settings } from './settings.js';
import type { Purge } from './store/purges.js';
import type { PageStore, Purged } from './store/store.js';
import { CacheTally, type PurgeCause } from './tally.js';
import { Changes } from './writes/changes.js';
import { Feeds } from './writes/feeds.js';
import { purgeMethod } from './writes/purge-method.js';
import { Writes } from './writes/writes.js';

export class SiteCache implements Context, SiteOffer {
  readonly settings: PageCacheSettings;
  readonly cookies: Cookies;
  readonly filler: Filler;
  private readonly keys: Keys;
  private readonly pages: Pages;
  private readonly checks = new Checks(this);
  private readonly feeds = new Feeds(this);
  private readonly changes: Changes;
  private readonly writes: Writes;
  private readonly answerPurge: ReturnType<typeof purgeMethod> | undefined;

  constructor(
    readonly services: Services,
    readonly store: PageStore,
    readonly scheduler: Scheduler,
    readonly tally = new CacheTally(),
  ) {
    this.settings = settings.of(services.settings);
    this.cookies = new Cookies(this.settings);
    const source = `${services.name} ${services.settings.origin}`;
    this.keys = new Keys(this.settings, source, this.cookies);
    this.pages = new Pages(this, (visit, wanted, cached) => {
      this.feeds.watch(wanted, cached);
      this.checks.consider(visit, wanted, cached);
      this.filler.noteView(visit, wanted, cached);
    });
    this.filler = new Filler(this, this.keys, this.pages, this.feeds);
    this.changes = new Changes(this, this.pages, this.feeds);
    this.writes = new Writes(this, this.keys, this.changes, this.checks.suspects);
    this.answerPurge = this.settings.purgeFrom.length > 0 ? purgeMethod(this) : undefined;
  }

  close(): Promise<void> {
    this.feeds.close();
    return this.changes.close();
  }

  purge(purge: Purge, cause: PurgeCause): Promise<Purged> {
    this.tally.purges[cause]++;
    return this.store.purge(purge);
  }

  onRequest(visit: Visit): Result<Answer | Follower> {
    const { method, path, target, headers, exchange } = visit;
    if (!this.settings.enabled) return this.writes.follow(visit);
    if (method === 'PURGE' && this.answerPurge) return this.answerPurge(visit);
    // PHP has no part in a file, so the scheduler does not count it.
    if (isForAsset(path, headers) && !visit.reason) return this.bypass(visit, 'not-a-page', false);
    if (visit.reason ?? isForData(path, target, headers)) return this.bypass(visit, 'not-a-page');
    if (exchange.request.raw.headers['transfer-encoding']) return this.bypass(visit, 'header');
    // A call of the cron is no page, whatever it answers.
    if (path.endsWith('/wp-cron.php')) return this.bypass(visit, 'not-a-page');
    const wanted = this.keys.read(visit);
    if (!('reason' in wanted)) return this.lookUp(visit, wanted);
    if (wanted.reason === 'query') this.checks.suspects.noteQuery(visit);
    if (!wanted.cookies) return this.bypass(visit, wanted.reason);
    this.tally.blame(wanted.cookies, headers);
    // A redirect tells what the URL varies by, whoever gets it.
    const onResponse = (response: OriginResponse): undefined => {
      if (response.headers.location)
        learnVary(this, { url: this.keys.urlOf(visit), path, headers }, response);
    };
    return { onResponse, ...this.bypass(visit, wanted.reason) };
  }

  async answerAhead(visit: Visit): Promise<Answer | undefined> {
    const { pages, checks, store, settings } = this;
    const wanted = visit.method === 'GET' && !visit.reason ? this.keys.read(visit) : undefined;
    if (!wanted || 'reason' in wanted) return undefined;
    // Such a visitor's view is compared with the origin's page, which only a click may cause.
    const { suspects } = checks;
    if (suspects.hasChosen(visit) || suspects.checkOf(visit)) return undefined;
    if (settings.checkShare > 0 && suspects.isUncleared(visit)) return undefined;
    const place = pages.placeOf(wanted);
    if (!place || !(await store.catchUp()) || checks.setsApart(visit, place)) return undefined;
    return pages.answerAhead(visit, wanted);
  }

  private async lookUp(visit: Visit, wanted: WantedPage): Promise<Answer | Follower> {
    const served = await this.serve(visit, wanted);
    return typeof served === 'string' ? this.bypass(visit, served) : served;
  }

  private async serve(visit: Visit, wanted: WantedPage): Promise<Answer | CacheReason> {
    const { pages, checks, store } = this;
    if (visit.isHeldBack) return pages.holdBack(visit, wanted);
    if (checks.suspects.hasChosen(visit)) return 'differs';
    const check = checks.suspects.checkOf(visit);
    if (check && (await check.leavesDoubt())) return 'differs';
    if (!(await store.catchUp())) return 'store-down';
    const place = store.findings.isEmpty ? undefined : pages.placeOf(wanted);
    return place && checks.setsApart(visit, place) ? 'differs' : pages.answer(visit, wanted);
  }

  private bypass(visit: Visit, reason: CacheReason, isCounted = true): Follower {
    const cacheStatus = countForwarded(visit, this.tally, 'bypass', reason);
    const end = isCounted ? this.scheduler.pass() : undefined;
    return {
      ...this.writes.follow(visit),
      onAnswer(answer) {
        end?.();
        return { ...answer, cacheStatus };
      },
    };
  }
}
