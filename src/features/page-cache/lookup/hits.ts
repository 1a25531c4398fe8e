/** Answers from a stored page: with what was made of it earlier, or by finishing it now. */
import type { Site } from '../../../assets/loader.js';
import { copyOf } from '../../../http/headers.js';
import type { Answer } from '../../../proxy/answer.js';
import { siteOf } from '../../../proxy/forward/address.js';
import { answerWithPage, answerWithReadyPage } from '../../../proxy/page/answer.js';
import { entityTag } from '../../../proxy/page/conditional.js';
import { Dependencies } from '../../../proxy/page/dependencies.js';
import { finishPage } from '../../../proxy/page/finish.js';
import { type FinishedPage, isMomentary } from '../../../proxy/page/finished-pages.js';
import { type Page, subjectOf } from '../../../proxy/page/page.js';
import type { Audience, Visit } from '../../../proxy/visit.js';
import type { Context } from '../context.js';
import type { WantedPage } from '../rules/keys.js';
import { CachedPage } from '../store/cached-page.js';
import { unzipped } from './fetch.js';

/** For this long a finished page is sent without asking whether its sheets and scripts have changed. */
const trustMs = 100;

export interface Use {
  /** No newer page can be had, so this one is sent even if its files have changed. */
  isNewest: boolean;
  /** How long the origin took, if it was asked for this view. */
  originMs?: number | undefined;
}

/** A page is `outdated` once its files have changed, because the origin's may name others by now. */
type Served = Answer | 'outdated' | 'refused';

export class Hits {
  /** Visitors who want the same finished page wait for one rewrite. */
  private readonly underWay = new WeakMap<CachedPage, Map<string, Promise<unknown>>>();

  constructor(private readonly context: Context) {}

  /** The answer, if it needs no wait. */
  readyAnswer(visit: Visit, cached: CachedPage): Answer | undefined {
    const finished = visit.services.hooks ? undefined : cached.finished.get(keyOf(visit));
    if (!finished || finished.checkedAt <= this.context.store.ownerPurgedAt) return undefined;
    if (Math.abs(Date.now() - finished.checkedAt) >= trustMs) return undefined;
    return answerWithReadyPage(visit, viewOf(cached), finished);
  }

  async answer(visit: Visit, wanted: WantedPage, cached: CachedPage, use: Use): Promise<Served> {
    const { hooks } = visit.services;
    // What a hook makes of a page, or of its headers, may be for one visitor.
    if (hooks) {
      const site = siteOf(visit.target, visit.headers)!;
      const subject = subjectOf(visit, { site, statusCode: 200, headers: cached.page.headers });
      return (await hooks.shouldBuffer(subject))
        ? this.finish(visit, cached, site, use)
        : 'refused';
    }

    const key = keyOf(visit);
    const underWay = this.underWay.get(cached) ?? new Map<string, Promise<unknown>>();
    this.underWay.set(cached, underWay);
    if (underWay.has(key)) await underWay.get(key);
    const ready = this.readyAnswer(visit, cached);
    if (ready) return ready;
    const work = this.reuseOrFinish(visit, cached, siteOf(wanted.path, visit.headers)!, use);
    const forget = (): boolean => underWay.delete(key);
    underWay.set(key, work.then(forget, forget));
    return work;
  }

  private async reuseOrFinish(
    visit: Visit,
    cached: CachedPage,
    site: Site,
    use: Use,
  ): Promise<Served> {
    const key = keyOf(visit);
    const known = cached.finished.get(key);
    if (!known || !isSettled(known)) return this.finish(visit, cached, site, use);
    const reused = await cached.finished.reuse(key, site, visit.services);
    // While the origin is down, the CSS in the finished page is all that there is.
    if (!(reused && isSettled(reused)) && cached.failedAt === 0)
      return this.finish(visit, cached, site, use);
    cached.finished.set(key, { ...known, checkedAt: Date.now() });
    return answerWithReadyPage(visit, viewOf(cached), known);
  }

  /** Finishes the page before anybody asks. Undefined while a later attempt would give a better one. */
  async prepare(audience: Audience, cached: CachedPage, site: Site): Promise<Buffer | undefined> {
    // Hooks are for visitors' requests. They may name other files, so a copy takes the result.
    const { services } = audience;
    const subject = services.hooks ? new CachedPage({ ...cached.page }) : cached;
    const plain = { ...audience, services: { ...services, hooks: undefined } };
    const made = await this.make(plain, subject, site, { isNewest: false });
    if (made && (made.finished.isPending || isMomentary(made.finished))) return undefined;
    const rewrite = made?.finished.rewrite;
    return rewrite && !rewrite.reason ? rewrite.bytes : unzipped(this.context, cached.page.gzipped);
  }

  private async finish(visit: Visit, cached: CachedPage, site: Site, use: Use): Promise<Served> {
    const made = await this.make(visit, cached, site, use);
    return made ? answerWithPage(visit, made.page, made.finished) : 'outdated';
  }

  /** Undefined where the page is outdated. */
  private async make(
    visit: Audience,
    cached: CachedPage,
    site: Site,
    use: Use,
  ): Promise<{ page: Page; finished: FinishedPage } | undefined> {
    const { store } = this.context;
    const stored = cached.page;
    const page: Page = {
      ...viewOf(cached),
      site,
      coding: 'gzip',
      received: performance.now(),
      originMs: use.originMs,
      keptSince: use.isNewest ? 'this-view' : 'earlier',
    };
    let finished = await finishPage(visit, page);
    if (isSettled(finished)) {
      const files = (finished.dependencies ?? new Dependencies()).digest;
      if (stored.files === undefined) store.share(cached, files);
      if (stored.files !== files && !use.isNewest) return undefined;
    }

    const { best, takesGzip } = visit.codings;
    if (finished.reason) {
      const coding = takesGzip ? 'gzip' : 'identity';
      const bytes = takesGzip ? page.bytes : await unzipped(this.context, page.bytes);
      if (!bytes) return undefined;
      const etag = entityTag(stored.digest, coding, bytes);
      finished = { ...finished, body: { bytes, coding, etag } };
    }
    const isBest = finished.reason !== undefined || finished.body?.coding === best;
    if (isBest && !visit.services.hooks && !isMomentary(finished))
      store.keepFinished(cached, keyOf(visit), { ...finished, rewrite: undefined });
    return { page, finished };
  }
}

/** Whether another rewrite from the same files would give the same. */
function isSettled(finished: FinishedPage): boolean {
  return !finished.isPending && !finished.isUnconfirmed && !isMomentary(finished);
}

/** All of a request that decides how a stored page is finished. */
function keyOf(visit: Audience): string {
  const { best, takesGzip } = visit.codings;
  return `${visit.services.id} ${best} ${takesGzip}`;
}

function viewOf({ page }: CachedPage): Pick<Page, 'statusCode' | 'headers' | 'bytes'> {
  const age = String(Math.max(0, Math.floor((Date.now() - page.madeAt) / 1000)));
  return { statusCode: 200, headers: copyOf(page.headers, { age }), bytes: page.gzipped };
}
