/** The fetches for the store. Each page has one at a time, for all who want it, in the scheduler's turn. */
import { type Headers, joined } from '../../../http/headers.js';
import type { Exchange } from '../../../proxy/exchange.js';
import type { Context } from '../context.js';
import type { WantedPage } from '../rules/keys.js';
import { markedAsWarming, nobodysHeaders } from '../rules/nobody.js';
import type { CacheReason } from '../rules/reasons.js';
import type { Job, Urgency } from '../scheduler/scheduler.js';
import type { CachedPage } from '../store/cached-page.js';
import type { Place } from '../store/purges.js';
import { learnVary, storePage } from './admit.js';
import { type Fetched, fetchPage, isTrouble } from './fetch.js';
import type { Refusals } from './refusals.js';

/** A response that was not stored is for the fetch's first visitor alone. */
export interface Refused {
  reason: CacheReason;
  response: Fetched;
  askedWith: Headers;
  /** An earlier visitor got a page there, right after such a refusal. */
  wasLifted: boolean;
}

export type Outcome = { cached: CachedPage; originMs?: number } | Refused | { error: Error };

/** After this long at the origin, a fetch is no longer waited for by others. */
export const patienceMs = 15_000;
/** A crawler gets old copies without a wait, so nothing else would limit the fetches that it queues. */
const maxInBackground = 2000;

export class Fetch implements Job {
  demand = 0;
  readonly visitors: Exchange[] = [];
  /** When it began at the origin, and the last purge before that. */
  start: { at: number; mark: string } | undefined;
  /** Undefined where all its visitors had left before its turn. */
  done!: Promise<Outcome | undefined>;

  /** `old` is the page that it replaces. */
  constructor(
    public urgency: Urgency,
    readonly place: Place,
    readonly old: CachedPage | undefined,
  ) {}

  readonly isAwaited = (): boolean => this.visitors.some((one) => !one.hasEnded);
  readonly isWanted = (): boolean => this.demand > 0 || this.isAwaited();

  get isLate(): boolean {
    return this.start !== undefined && performance.now() - this.start.at >= patienceMs;
  }
}

export class Fetches {
  private readonly byKey = new Map<string, Fetch>();

  constructor(
    private readonly context: Context,
    private readonly refusals: Refusals,
    private readonly onAsked: (place: Place) => void,
  ) {}

  /** The page's fetch, unless a change since it began has made it useless to a new visitor. */
  underWay(wanted: WantedPage): Fetch | undefined {
    const { store } = this.context;
    const fetch = this.byKey.get(store.keyOf(wanted));
    if (!fetch?.start) return fetch;
    const change = store.log.since(fetch.start.mark, fetch.place);
    return fetch.isLate || (change && change !== 'doubted') ? undefined : fetch;
  }

  /** For a visitor who waits. `isOwn` tells that the fetch was made with their headers. */
  join(
    visitor: Exchange,
    wanted: WantedPage,
    place: Place,
    old: CachedPage | undefined,
  ): { fetch: Fetch; isOwn: boolean } {
    const known = this.underWay(wanted);
    const fetch = known ?? new Fetch('waiting', place, old);
    fetch.visitors.push(visitor);
    if (!known) this.begin(fetch, wanted, visitor);
    else this.context.scheduler.hurry(fetch);
    return { fetch, isOwn: !known };
  }

  /** Replaces a page in the background. Each call moves it up the queue. */
  refresh(wanted: WantedPage, old: CachedPage, mayBorrow = true): void {
    if (Date.now() < old.retryAt) return;
    const known = this.underWay(wanted);
    if (!known && this.byKey.size >= maxInBackground) return;
    const fetch = known ?? new Fetch('outdated', old.page.place, old);
    // Views from before the change tell the order while none has been counted since.
    fetch.demand += known ? 1 : 1 + old.views / (old.views + 100);
    if (!known) this.begin(fetch, wanted, undefined, mayBorrow);
  }

  /** For a job whose turn has come. Until then it is not known here, so that no visitor waits behind it. */
  warm(wanted: WantedPage, place: Place, timed: (isPage: boolean) => void): Fetch['done'] {
    const fetch = new Fetch('warming', place, this.context.store.peek(wanted));
    return this.follow(fetch, wanted, this.ask(fetch, wanted, timed));
  }

  private begin(fetch: Fetch, wanted: WantedPage, owner?: Exchange, mayBorrow = false): void {
    const { scheduler, store } = this.context;
    const work = async (timed: (isPage: boolean) => void): Promise<Outcome> => {
      const borrowed = mayBorrow && (await store.borrow(wanted, fetch.old?.page.madeAt));
      if (borrowed && borrowed.isFresh) return { cached: borrowed };
      return this.ask(fetch, wanted, timed);
    };
    void this.follow(fetch, wanted, scheduler.run(fetch, work), owner);
  }

  private follow(
    fetch: Fetch,
    wanted: WantedPage,
    running: Fetch['done'],
    owner?: Exchange,
  ): Fetch['done'] {
    const key = this.context.store.keyOf(wanted);
    this.byKey.set(key, fetch);
    fetch.done = running
      .catch((error: Error) => ({ error }))
      .then((outcome) => {
        if (this.byKey.get(key) === fetch) this.byKey.delete(key);
        if (outcome) this.settle(fetch, wanted, outcome, owner);
        return outcome;
      });
    return fetch.done;
  }

  private async ask(
    fetch: Fetch,
    wanted: WantedPage,
    timed: (isPage: boolean) => void,
  ): Promise<Outcome> {
    const { context } = this;
    const { store, settings } = context;
    const { at, mark } = (fetch.start = { at: performance.now(), mark: store.log.mark });
    this.onAsked(fetch.place);
    const plainWith = (vary: string[]): Headers =>
      nobodysHeaders(wanted, settings.variantHeaders, vary);
    const send = (headers: Headers): Promise<Fetched> => {
      const sent = fetch.urgency === 'warming' ? markedAsWarming(headers) : headers;
      return fetchPage(context, wanted.path, sent, fetch.isAwaited);
    };

    let askedWith = plainWith(store.varyOf(wanted));
    let response = await send(askedWith);
    if (!isTrouble(response.statusCode)) timed(response.bytes !== undefined);
    const vary = learnVary(context, wanted, response);
    // The origin has named a header that was withheld, and that is part of the key from now on.
    if (vary.some((name) => askedWith[name] !== wanted.headers[name])) {
      response.stream.destroy();
      askedWith = plainWith(vary);
      response = await send(askedWith);
      learnVary(context, wanted, response);
    }
    const originMs = performance.now() - at;
    const stored = await storePage(
      context,
      wanted,
      { place: fetch.place, mark, askedWith },
      response,
    );
    if (typeof stored === 'string')
      return { reason: stored, response, askedWith, wasLifted: this.refusals.wasLifted(wanted) };
    return { cached: stored, originMs };
  }

  private settle(
    { old, urgency }: Fetch,
    wanted: WantedPage,
    outcome: Outcome,
    owner?: Exchange,
  ): void {
    if ('cached' in outcome) {
      outcome.cached.views = old?.views ?? 0;
      return;
    }
    if ('error' in outcome)
      return old?.noteFailure(isTimeout(outcome.error) ? 'silent' : 'refused');
    const { reason, response } = outcome;
    if (owner && !owner.hasEnded) owner.once('end', () => response.stream.destroy());
    else response.stream.destroy();

    // Trouble passes, so it neither ends the sharing of fetches nor replaces a good page.
    if ((old && reason === 'incomplete') || isTrouble(response.statusCode))
      old?.noteFailure('refused');
    // A firewall may refuse warming alone, so that says nothing of what a visitor gets.
    else if (urgency !== 'warming' && reason !== 'purged' && !isMadeUpEcho(reason, wanted)) {
      this.refusals.note(wanted, reason);
      if (old) this.context.store.drop(old);
    }
  }
}

const isTimeout = ({ code }: NodeJS.ErrnoException): boolean => /TIME/.test(code ?? '');

/** Anyone could send some of a page's text as their user agent, to keep that page from the store. */
const isMadeUpEcho = (reason: CacheReason, { headers }: WantedPage): boolean =>
  reason === 'echo' && !(joined(headers['user-agent']) ?? 'Mozilla/').startsWith('Mozilla/');
