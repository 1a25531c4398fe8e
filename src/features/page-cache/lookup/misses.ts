/** One fetch for all who wait for a page, and the memory of pages that are not worth waiting for. */
import { LRUCache } from 'lru-cache';
import { plainHeaders, type Wanted } from '../rules/keys.js';
import { termsOf } from '../rules/policy.js';
import type { Place } from '../store/purges.js';
import type { CacheReason } from '../rules/reasons.js';
import type { Exchange } from '../../../proxy/exchange.js';
import type { OriginResponse } from '../../../proxy/forward/forward.js';
import { responseReason } from '../../../proxy/page/eligibility.js';
import { answerWith, askOrigin, handleResponse, readPage } from '../../../proxy/response.js';
import type { Context, Stored } from '../context.js';
import { storePage } from './fetch.js';
import { noteForwarded } from './cache-status.js';

/** These show only in a page's bytes, which a request that passes is not searched for. */
const inBody = new Set<CacheReason>(['incomplete', 'echo', 'too-large']);

export class Misses {
  private readonly flights = new Map<string, { mark: string; done: Promise<unknown> }>();
  /** Why the last answer for a key was not stored. */
  private readonly refusals = new LRUCache<string, CacheReason>({
    maxSize: 2 * 1024 * 1024,
    sizeCalculation: (_reason, key) => key.length + 128,
  });

  constructor(private readonly context: Context) {}

  /** The end of a fetch that is under way, unless a purge has made it useless. */
  flightFor(wanted: Wanted, place: Place): Promise<unknown> | undefined {
    const { store } = this.context;
    const flight = this.flights.get(store.keyOf(wanted));
    return flight && !store.log.outdates(flight.mark, place) ? flight.done : undefined;
  }

  /** Gives the stored page, or undefined where the visitor has been answered. */
  fetch(exchange: Exchange, wanted: Wanted, place: Place): Promise<Stored | undefined> {
    const { store } = this.context;
    const key = store.keyOf(wanted);
    const { mark } = store.log;
    const refusal = this.refusals.get(key);
    const done = new Promise<Stored | undefined>((resolve) => {
      exchange.reply.raw.once('close', () => resolve(undefined));
      const ask = (): void => this.ask(exchange, wanted, { key, place, mark, refusal }, resolve);
      if (refusal) return ask();
      store.borrow(wanted).then((entry) => (entry ? resolve(entry) : ask()), ask);
    });
    if (refusal) return done;
    const flight = { mark, done };
    this.flights.set(key, flight);
    return done.finally(() => this.flights.get(key) === flight && this.flights.delete(key));
  }

  private refusalOf({ statusCode, headers }: OriginResponse): CacheReason | undefined {
    const { limits, pageCache } = this.context.services.settings;
    const terms = termsOf(statusCode, headers, pageCache.lifetimeMs);
    if (statusCode === 200 && responseReason(statusCode, headers, limits)) return 'not-a-page';
    return typeof terms === 'string' ? terms : undefined;
  }

  private ask(
    exchange: Exchange,
    wanted: Wanted,
    fetch: { key: string; place: Place; mark: string; refusal: CacheReason | undefined },
    settle: (entry: Stored | undefined) => void,
  ): void {
    const { context, refusals } = this;
    const { services, tally } = context;
    const { key } = fetch;
    const { cookie, referer } = exchange.headers;
    const hasQuery = exchange.target !== wanted.path;
    const isPlain = !hasQuery && referer === undefined && cookie === wanted.cookie;
    // A page that is not stored is asked for just as the visitor did.
    const isOwn = fetch.refusal !== undefined && !isPlain;
    if (!isOwn) exchange.substitute = { target: wanted.path, headers: plainHeaders(wanted) };
    const refuse = (reason: CacheReason): void => {
      if (reason !== 'purged' && !isOwn)
        refusals.set(key, reason, { ttl: inBody.has(reason) ? 60_000 : 0 });
      noteForwarded(exchange, tally, 'miss', reason);
      settle(undefined);
    };

    exchange.cacheStatus = 'Hoistway; fwd=miss';
    askOrigin(exchange, services, async (response) => {
      exchange.substitute = undefined;
      const { statusCode, headers, stream } = response;
      const reason = this.refusalOf(response);
      if (isOwn && !reason && !inBody.has(fetch.refusal!)) refusals.delete(key);
      if (reason ?? isOwn) {
        refuse(reason ?? fetch.refusal!);
        // A redirect may carry the query along, and a refusal may be for want of what was left out.
        const lacks = statusCode === 403 ? !isPlain : hasQuery && headers.location !== undefined;
        if (isOwn || !lacks || headers['set-cookie'])
          return handleResponse(exchange, response, services);
        stream.destroy();
        return askOrigin(exchange, services);
      }

      // A hook may change the headers for this visitor.
      const given = { statusCode, headers: { ...headers } };
      const page = await readPage(exchange, response, services);
      if (!page) return settle(undefined);
      const entry = await storePage(context, wanted, fetch, { ...given, bytes: page.bytes });
      if (typeof entry === 'string') {
        refuse(entry);
        return answerWith(exchange, page, services);
      }
      refusals.delete(key);
      exchange.originMs = page.received - exchange.started;
      settle(entry);
    });
  }
}
