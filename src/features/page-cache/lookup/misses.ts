/** What a visitor gets who has to wait for the origin. */
import { errors } from 'undici';
import { type Answer, failure } from '../../../proxy/answer.js';
import type { OriginResponse } from '../../../proxy/forward/forward.js';
import { answerResponse, askOrigin } from '../../../proxy/request.js';
import type { Visit } from '../../../proxy/visit.js';
import type { Context } from '../context.js';
import { variantKey, type WantedPage } from '../rules/keys.js';
import type { CacheReason } from '../rules/reasons.js';
import type { CachedPage } from '../store/cached-page.js';
import type { Place } from '../store/purges.js';
import { within } from '../within.js';
import { judgeHeaders, learnVary } from './admit.js';
import { countForwarded, type Lookup } from './cache-status.js';
import { isTrouble } from './fetch.js';
import type { Fetch, Fetches, Outcome, Refused } from './fetches.js';
import { holdsFor } from './holds-for.js';
import type { Refusals } from './refusals.js';

/** How often a visitor waits for a fetch that is not their own. */
const maxWaits = 3;

/** A stored page, or else this visitor's own answer. */
export type Miss =
  | { cached: CachedPage; lookup: Lookup; originMs?: number | undefined }
  | { answer: Answer }
  | 'waited-out';

/** `old` is the stored page that stands in if the origin fails. */
export interface Want {
  visit: Visit;
  wanted: WantedPage;
  place: Place;
  old: CachedPage | undefined;
}

export class Misses {
  constructor(
    private readonly context: Context,
    private readonly fetches: Fetches,
    private readonly refusals: Refusals,
  ) {}

  async answer(want: Want): Promise<Miss> {
    const { visit, wanted, place, old } = want;
    for (let waits = 0; waits < maxWaits && !visit.exchange.hasEnded; waits++) {
      // Another fetch may have stored the page during the last wait.
      const held = waits > 0 ? this.context.store.held(wanted) : undefined;
      if (held?.isCurrent && held !== old) return { cached: held, lookup: 'collapsed' };
      const refusal = this.refusals.of(wanted);
      if (refusal) return this.askAsVisitor(want, refusal, () => this.refusals.lift(wanted));

      const { fetch, isOwn } = this.fetches.join(visit.exchange, wanted, place, old);
      if (waits === 0) visit.services.earlyHints?.send(visit);
      const outcome = await this.waitFor(fetch, visit, isOwn && !old);
      if (outcome === 'overdue') return this.failed(want, new errors.HeadersTimeoutError());
      if (outcome === 'late') {
        old?.noteFailure('silent');
        return old ? { cached: old, lookup: 'hit' } : 'waited-out';
      }
      if (!outcome) break;
      if ('cached' in outcome) {
        const { cached, originMs } = outcome;
        if (isOwn) return { cached, lookup: 'miss', originMs };
        // The response may have been the first to say what it varies by.
        if (cached.page.key === variantKey(wanted, cached.page.vary))
          return { cached, lookup: 'collapsed' };
      } else if (isOwn)
        return 'error' in outcome
          ? this.failed(want, outcome.error)
          : this.answerRefused(want, outcome);
      if (old && Date.now() < old.retryAt) return { cached: old, lookup: 'hit' };
    }
    return 'waited-out';
  }

  /**
   * A fetch is `late` by its time at the origin alone, or a long queue would empty itself into the
   * origin. The wait is `overdue` once it has taken as long as any request may.
   */
  private async waitFor(
    fetch: Fetch,
    { exchange, services }: Visit,
    isPatient: boolean,
  ): Promise<Outcome | 'late' | 'overdue' | undefined> {
    const ended = fetch.done.then((outcome) => ({ outcome }));
    while (!exchange.hasEnded) {
      const leftMs = exchange.started + services.settings.timeouts.responseMs - performance.now();
      if (leftMs <= 0) return 'overdue';
      if (fetch.isLate && !isPatient) return 'late';
      const result = await within(Math.min(leftMs, 1000), ended);
      if (result) return result.outcome;
    }
    return undefined;
  }

  private answerRefused(want: Want, refused: Refused): Promise<Miss> {
    const { visit, wanted } = want;
    const { reason, response } = refused;
    if (holdsFor(visit, refused) || (want.old && reason === 'incomplete')) {
      visit.services.loops.notice(visit, response);
      return this.respond(want, response, reason);
    }
    response.stream.destroy();
    // The origin may refuse the request that is nobody's, and no other.
    const onStorable = (): void => {
      if (reason === 'status' || reason === 'forbidden') this.refusals.note(wanted, reason, true);
    };
    return this.askAsVisitor(want, reason, onStorable);
  }

  private async askAsVisitor(
    want: Want,
    reason: CacheReason,
    onStorable: () => void,
  ): Promise<Miss> {
    const { context } = this;
    const { visit, wanted } = want;
    let response: OriginResponse;
    try {
      response = await askOrigin(visit).finally(context.scheduler.pass());
    } catch (error) {
      return this.failed(want, error as Error);
    }
    learnVary(context, wanted, response);
    const terms = judgeHeaders(context, wanted, response);
    if (typeof terms === 'string') return this.respond(want, response, terms);
    onStorable();
    // The origin is well, so the old page has no excuse.
    if (want.old) context.store.drop(want.old);
    return this.respond({ ...want, old: undefined }, response, reason);
  }

  private async respond(
    { visit, old }: Want,
    response: OriginResponse,
    reason: CacheReason,
  ): Promise<Miss> {
    if (old && (reason === 'incomplete' || isTrouble(response.statusCode))) {
      response.stream.destroy();
      return { cached: old, lookup: 'hit' };
    }
    const cacheStatus = countForwarded(visit, this.context.tally, 'miss', reason);
    const answer = await answerResponse(visit, response).catch(failure);
    return { answer: { ...answer, cacheStatus } };
  }

  private failed({ old }: Want, error: Error): Miss {
    if (old) return { cached: old, lookup: 'hit' };
    return { answer: { ...failure(error), cacheStatus: 'fwd=miss' } };
  }
}
