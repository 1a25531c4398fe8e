/** The answer that a finished page makes for one view. */
import { copyOf } from '../../http/headers.js';
import type { Answer, Outcome, PageRecord } from '../answer.js';
import { addLinkHints, hintsForEarly } from '../hints/link-header.js';
import type { Visit } from '../visit.js';
import { tagHeldBy } from './encode.js';
import type { FinishedPage } from './finished-pages.js';
import { shortenLifetime } from './lifetime.js';
import { headersForOtherBytes, type Page } from './page.js';
import { declareVariance } from './vary.js';

/** For a page that was worked on for this view. It is timed and recorded, and its hints are learnt. */
export function answerWithPage(visit: Visit, page: Page, finished: FinishedPage): Answer {
  const { rewrite, changes, hints, isPending } = finished;
  // Early Hints go to the next visitor, who must not learn what a hook did for this one.
  const isForAnyone = rewrite && (rewrite.reason || !rewrite.changes.hooks);
  if (isForAnyone && !isPending)
    visit.services.earlyHints?.learn(visit, page, hintsForEarly(visit, hints));

  const answer = answerWithReadyPage(visit, page, finished);
  const record: PageRecord = {
    site: page.site.url.origin,
    originMs: page.originMs,
    rewriteMs: performance.now() - page.received,
    originBytes: page.bytes.length,
    sentBytes: answer.body?.length ?? 0,
    changes,
    sheets: rewrite?.sheets ?? [],
    scripts: rewrite?.scripts ?? [],
  };
  visit.exchange.holdWhileSending(record.sentBytes);
  return Object.assign(answer, { page: record, error: finished.error });
}

/** For a page that a feature had ready. It cost this view no work, and no memory of its own. */
export function answerWithReadyPage(
  visit: Visit,
  page: Pick<Page, 'statusCode' | 'headers' | 'bytes'>,
  finished: FinishedPage,
): Answer & { body: Buffer | undefined } {
  const { reason, changes, blocking, isPending } = finished;
  const held = tagHeldBy(visit, page, finished.digest);
  const encoded = held ? undefined : finished.body;
  const headers = held || encoded ? headersForOtherBytes(page.headers) : copyOf(page.headers);
  addLinkHints(visit, page.headers, finished, headers);
  if (held || encoded) headers.etag = held ?? encoded?.etag;
  if (encoded && encoded.coding !== 'identity') headers['content-encoding'] = encoded.coding;
  declareVariance(visit, page.statusCode, headers);
  if (isPending || finished.isUnconfirmed || reason === 'behind') shortenLifetime(headers);

  const { isHeldBack } = visit;
  const outcome: Outcome = reason
    ? { kind: 'skipped', reason, blocking, isPending, isHeldBack }
    : { kind: 'rewritten', changes, blocking, isPending, isHeldBack };
  const body = held ? undefined : (encoded?.bytes ?? page.bytes);
  return { status: page.statusCode, headers, body, outcome };
}
