/** One fetch for all who wait for a page, and the memory of pages that are not worth waiting for. */
import { LRUCache } from 'lru-cache';
import { type Answer, failure, isAnswer } from '../../../proxy/answer.js';
import type { OriginResponse } from '../../../proxy/forward/forward.js';
import { answerWithPage } from '../../../proxy/page/answer.js';
import { responseReason } from '../../../proxy/page/eligibility.js';
import { finishPage } from '../../../proxy/page/finish.js';
import { readPage } from '../../../proxy/page/read.js';
import { answerResponse, askOrigin } from '../../../proxy/request.js';
import type { Visit } from '../../../proxy/visit.js';
import type { Context } from '../context.js';
import { plainHeaders, type WantedPage } from '../rules/keys.js';
import { termsOf } from '../rules/policy.js';
import type { CacheReason } from '../rules/reasons.js';
import type { Place } from '../store/purges.js';
import type { CachedPage } from '../store/store.js';
import { countForwarded } from './cache-status.js';
import { storePage } from './fetch.js';

/** These show only in a page's bytes, which are not searched once the page is known to be refused. */
const inBody = new Set<CacheReason>(['incomplete', 'echo', 'too-large']);

/** The page that was stored, or else this visitor's own answer, which nobody else waits for. */
type Miss = { cached: CachedPage; originMs?: number | undefined } | { answer: Promise<Answer> };

interface Attempt {
  key: string;
  place: Place;
  /** The last purge before the fetch began. */
  mark: string;
  /** Why the page was not stored the last time. */
  refusal: CacheReason | undefined;
}

export class Misses {
  private readonly underWay = new Map<string, { mark: string; done: Promise<unknown> }>();
  private readonly refusals = new LRUCache<string, CacheReason>({
    maxSize: 2 * 1024 * 1024,
    sizeCalculation: (_reason, key) => key.length + 128,
  });

  constructor(private readonly context: Context) {}

  /** The end of another visitor's fetch of the page, unless a purge has made it useless. */
  fetchUnderWay(wanted: WantedPage, place: Place): Promise<unknown> | undefined {
    const { store } = this.context;
    const fetch = this.underWay.get(store.keyOf(wanted));
    return fetch && !store.log.outdates(fetch.mark, place) ? fetch.done : undefined;
  }

  /** Never rejects. */
  fetch(visit: Visit, wanted: WantedPage, place: Place): Promise<Miss> {
    const { store } = this.context;
    const key = store.keyOf(wanted);
    const attempt = { key, place, mark: store.log.mark, refusal: this.refusals.get(key) };
    const miss = this.borrowOrAsk(visit, wanted, attempt).catch((error: Error) =>
      ownAnswer(failure(error)),
    );
    if (attempt.refusal) return miss;
    const done = miss.finally(() => this.underWay.get(key) === fetch && this.underWay.delete(key));
    const fetch = { mark: attempt.mark, done };
    this.underWay.set(key, fetch);
    return done;
  }

  private async borrowOrAsk(visit: Visit, wanted: WantedPage, attempt: Attempt): Promise<Miss> {
    const { context, refusals } = this;
    const { key, refusal } = attempt;
    const borrowed = !refusal && (await context.store.borrow(wanted).catch(() => undefined));
    if (borrowed) return { cached: borrowed };

    const hasQuery = visit.target !== wanted.path;
    const { cookie, referer } = visit.headers;
    const isPlain = !hasQuery && referer === undefined && cookie === wanted.cookie;
    const refused = (reason: CacheReason, answer: Promise<Answer>): Miss =>
      ownAnswer(answer, countForwarded(visit, context.tally, 'miss', reason));

    // A page that is not stored is asked for just as the visitor did.
    if (refusal && !isPlain) {
      const response = await askOrigin(visit);
      const reason = this.refusalOf(response);
      if (!reason && !inBody.has(refusal)) refusals.delete(key);
      return refused(reason ?? refusal, answerResponse(visit, response));
    }

    const response = await askOrigin(visit, { target: wanted.path, headers: plainHeaders(wanted) });
    const { statusCode, headers, stream } = response;
    const reason = this.refusalOf(response);
    if (reason) {
      this.noteRefusal(key, reason);
      // A redirect may carry the query along, and a 403 may be for want of what was left out.
      const mayDiffer = statusCode === 403 ? !isPlain : hasQuery && headers.location !== undefined;
      if (!mayDiffer || headers['set-cookie'])
        return refused(reason, answerResponse(visit, response));
      stream.destroy();
      const askedAgain = askOrigin(visit).then((own) => answerResponse(visit, own));
      return refused(reason, askedAgain);
    }

    // Reading the page may change its headers for this visitor.
    const given = { ...headers };
    const page = await readPage(visit, response);
    if (isAnswer(page)) return ownAnswer(page);
    const cached = await storePage(context, wanted, attempt, { ...page, headers: given });
    if (typeof cached === 'object') {
      refusals.delete(key);
      return { cached, originMs: page.originMs };
    }
    if (cached !== 'purged') this.noteRefusal(key, cached);
    const answer = finishPage(visit, page).then((done) => answerWithPage(visit, page, done));
    return refused(cached, answer);
  }

  private refusalOf({ statusCode, headers }: OriginResponse): CacheReason | undefined {
    const { services, settings } = this.context;
    if (statusCode === 200 && responseReason(statusCode, headers, services.settings.limits))
      return 'not-a-page';
    const terms = termsOf(statusCode, headers, settings.lifetimeMs);
    return typeof terms === 'string' ? terms : undefined;
  }

  private noteRefusal(key: string, reason: CacheReason): void {
    this.refusals.set(key, reason, { ttl: inBody.has(reason) ? 60_000 : 0 });
  }
}

function ownAnswer(answer: Answer | Promise<Answer>, cacheStatus = 'fwd=miss'): Miss {
  const given = Promise.resolve(answer).catch(failure);
  return { answer: given.then((one) => ({ ...one, cacheStatus })) };
}
