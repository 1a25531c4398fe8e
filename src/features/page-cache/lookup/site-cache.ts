/** The page cache's part of a request. It is loaded only where it is turned on. */
import { Keys, type Wanted } from '../rules/keys.js';
import { placeOf, type Purge } from '../store/purges.js';
import type { CacheReason } from '../rules/reasons.js';
import { type PageStore, type Purged } from '../store/store.js';
import { CacheTally } from '../tally.js';
import { within } from '../within.js';
import type { Exchange, Log } from '../../../proxy/exchange.js';
import { siteOf } from '../../../proxy/forward/address.js';
import { sendFailure } from '../../../proxy/forward/failure.js';
import { isForAsset, isForData } from '../../../proxy/page/eligibility.js';
import { askOrigin, handleResponse } from '../../../proxy/response.js';
import type { Services } from '../../../proxy/services.js';
import { Checks } from '../checks/checks.js';
import type { Context, Form, Kept, Stored } from '../context.js';
import { isTrouble } from './fetch.js';
import { Forms } from './hits.js';
import { Misses } from './misses.js';
import { purgeMethod } from '../writes/purge-method.js';
import { Refresher } from './refresh.js';
import { type Lookup, noteForwarded, noteStored } from './cache-status.js';
import { Writes } from '../writes/writes.js';

/** How long, and how often, a visitor waits for a fetch that is not their own. */
const [patienceMs, maxWaits] = [15_000, 3];

export class PageCache implements Context {
  readonly store: PageStore<Form>;
  private readonly keys: Keys;
  private readonly forms = new Forms(this);
  private readonly misses = new Misses(this);
  private readonly refresher = new Refresher(this);
  private readonly checks = new Checks(this);
  private readonly writes = new Writes(this);
  private readonly answerPurge: ReturnType<typeof purgeMethod> | undefined;

  constructor(
    readonly entry: string,
    readonly services: Services,
    readonly log: Log,
    readonly kept: Kept,
    readonly tally = new CacheTally(),
  ) {
    const settings = services.settings.pageCache;
    this.store = kept.store;
    this.keys = new Keys(settings, `${entry} ${services.settings.origin}`);
    this.answerPurge = settings.purgeFrom.length > 0 ? purgeMethod(this) : undefined;
  }

  async close(): Promise<void> {
    await this.writes.close();
  }

  purge(purge: Purge, cause: keyof CacheTally['purges']): Promise<Purged> {
    this.tally.purges[cause]++;
    // The owner's purge may have been of a sheet.
    if (cause === 'manual') this.kept.doubtedAt = Date.now();
    return this.store.purge(purge);
  }

  handle(exchange: Exchange): void {
    const { path, target, headers, request } = exchange;
    const fail = (error: Error): void => sendFailure(exchange, error);
    // Pages from before a reload may be wanted again after the next, so edits still purge.
    if (!this.services.settings.pageCache.enabled) return this.writes.forward(exchange);
    if (request.method === 'PURGE' && this.answerPurge)
      return void this.answerPurge(exchange).catch(fail);
    if (exchange.reason ?? (isForAsset(path, headers) || isForData(path, target, headers)))
      return this.bypass(exchange, 'not-a-page');
    if (request.raw.headers['transfer-encoding']) return this.bypass(exchange, 'header');
    const wanted = this.keys.read(path, target.slice(path.length), headers);
    if ('reason' in wanted) {
      if (wanted.cookies) this.tally.blame(wanted.cookies);
      return this.bypass(exchange, wanted.reason);
    }

    if (exchange.side === 'origin') return this.holdBack(exchange, wanted);

    const isCurrent = this.store.catchUp();
    const entry = isCurrent === true ? this.store.held(wanted) : undefined;
    if (entry) noteStored(exchange, entry, 'hit');
    if (entry && this.forms.sendReady(exchange, entry)) return this.noteHit(wanted, entry);
    this.find(exchange, wanted, isCurrent).catch(fail);
  }

  private bypass(exchange: Exchange, reason: CacheReason): void {
    noteForwarded(exchange, this.tally, 'bypass', reason);
    if (!exchange.aborted) this.writes.forward(exchange);
  }

  /** The view gets the origin's page. If the origin fails, it gets what any other view would. */
  private holdBack(exchange: Exchange, wanted: Wanted): void {
    const { services, store } = this;
    const fail = (error: Error): void => sendFailure(exchange, error);
    const stored = async (): Promise<Stored | undefined> =>
      (await store.catchUp()) ? (store.held(wanted) ?? store.borrow(wanted)) : undefined;
    const serve = (entry: Stored): Promise<void> | undefined => {
      if (exchange.aborted || exchange.reply.raw.headersSent) return undefined;
      exchange.side = 'hoistway';
      return this.serve(exchange, wanted, entry, 'hit');
    };

    noteForwarded(exchange, this.tally, 'bypass', 'held-back');
    askOrigin(
      exchange,
      services,
      async (response) => {
        const entry = isTrouble(response.statusCode) && (await stored());
        if (response.stream.errored) return;
        if (!entry) return handleResponse(exchange, response, services);
        response.stream.destroy();
        return serve(entry);
      },
      (error) =>
        void stored()
          .then((entry) => (entry ? serve(entry) : fail(error)))
          .catch(fail),
    );
  }

  private noteHit(wanted: Wanted, entry: Stored): void {
    this.tally.lookups[Date.now() < entry.page.freshUntil ? 'hit' : 'stale']++;
    this.refresher.keepUp(wanted, entry);
    this.checks.sample(wanted, entry);
  }

  private async find(
    exchange: Exchange,
    wanted: Wanted,
    isCurrent: boolean | Promise<boolean>,
  ): Promise<void> {
    const { store, misses } = this;
    if (!(await isCurrent)) return this.bypass(exchange, 'store-down');
    const held = store.held(wanted);
    if (held) return this.serve(exchange, wanted, held, 'hit');
    const url = siteOf(wanted.path, exchange.headers)?.url;
    if (!url || exchange.request.method === 'HEAD') return this.bypass(exchange, 'not-a-page');
    const place = { ...placeOf(url), entry: this.entry };
    if (store.differs(place)) return this.bypass(exchange, 'differs');

    for (let waits = 0; waits < maxWaits && !exchange.aborted; waits++) {
      const flight = misses.flightFor(wanted, place);
      if (!flight) {
        const entry = await misses.fetch(exchange, wanted, place);
        if (!entry?.witness) return entry && this.serve(exchange, wanted, entry, 'hit');
        this.refresher.noteAsked(place.site);
        return this.serve(exchange, wanted, entry, 'miss');
      }
      if (
        !(await within(
          patienceMs,
          flight.then(() => true),
        ))
      )
        break;
      const entry = store.held(wanted);
      if (entry) return this.serve(exchange, wanted, entry, 'collapsed');
    }
    this.bypass(exchange, 'waited-out');
  }

  private async serve(
    exchange: Exchange,
    wanted: Wanted,
    entry: Stored,
    lookup: Lookup,
    asItIs = lookup === 'miss',
  ): Promise<void> {
    noteStored(exchange, entry, lookup);
    const isReady = this.forms.sendReady(exchange, entry);
    const served = isReady ? 'sent' : await this.forms.send(exchange, wanted, entry, asItIs);
    if (served === 'sent')
      return lookup === 'hit' ? this.noteHit(wanted, entry) : void this.tally.lookups[lookup]++;
    if (served === 'refused' || asItIs) return this.bypass(exchange, 'not-a-page');
    if (entry.failedAt > 0) return this.serve(exchange, wanted, entry, lookup, true);

    const next = await within(patienceMs, this.refresher.refresh(wanted, entry));
    if (!next) return this.bypass(exchange, 'waited-out');
    return this.serve(exchange, wanted, next, next === entry ? lookup : 'miss', true);
  }
}
