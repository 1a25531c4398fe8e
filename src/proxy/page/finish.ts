/** From a page's bytes to a finished page: anew, from earlier work, or by way of hooks. */
import { countBlockers } from '../../display/blockers.js';
import { decodeText, sniffEncoding } from '../../html/encoding.js';
import { decodeBody } from '../../http/codings/decode.js';
import { joined } from '../../http/headers.js';
import type { PageReason } from '../../reasons.js';
import { noHints } from '../../rewrite/decide/hints.js';
import { reportOf } from '../../rewrite/report.js';
import { type Document, type Rewrite, rewritePage } from '../../rewrite/rewrite.js';
import { inItsTurn } from '../../steps.js';
import type { HookRunner } from '../hooks/runner.js';
import type { FinalPage } from '../hooks/types.js';
import type { Audience } from '../visit.js';
import { Dependencies } from './dependencies.js';
import { isPersonal } from './eligibility.js';
import { encodePage } from './encode.js';
import { type FinishedPage, isMomentary } from './finished-pages.js';
import { type Page, subjectOf } from './page.js';
import { withoutBytes } from './release.js';

const loopback = /(^|\.)localhost$|^127(\.\d+){3}$|^\[::1\]$/;

/** Never rejects: where anything fails, the result has a reason, and the page goes out as it came. */
export function finishPage(visit: Audience, page: Page): Promise<FinishedPage> {
  const { hooks } = visit.services;
  const usesHooks = hooks?.readsPages && !visit.isHeldBack;
  const finishing = usesHooks ? finishWithHooks(visit, page, hooks) : reuseOrFinish(visit, page);
  return finishing.catch((error: Error) => ({ ...unrewritten('error'), error }));
}

async function reuseOrFinish(visit: Audience, page: Page): Promise<FinishedPage> {
  const { services, isHeldBack } = visit;
  const repeated = services.repeatedPages.find(page.bytes, () => {
    const { url, contentType, policies, storedWith, isPersonal: isOwn } = documentOf(visit, page);
    const ofPage = [url.href, contentType, page.coding, storedWith, isOwn, ...policies];
    return [services.id, isHeldBack, ...ofPage].join('\n');
  });
  if (!repeated) return finishAnew(visit, page);

  // All codings share one rewrite, so a new coding starts from any other.
  const key = visit.codings.best;
  const [start = key] = repeated.finished.has(key) ? [] : repeated.finished.keys();
  const reused = await repeated.finished.reuse(start, page.site, services);
  if (!reused) repeated.finished.clear();
  let finished = reused ?? (await finishAnew(visit, page, { isRepeated: true }));
  if (reused) {
    if (start === key || !reused.rewrite || reused.rewrite.reason) return reused;
    finished = { ...reused, ...(await encodePage(visit, page, reused.rewrite, true)) };
  }
  if (finished.rewrite && !finished.isPending && !isMomentary(finished))
    repeated.keep(key, finished);
  return finished;
}

/** A page that a hook has changed may be for one visitor, so it stays out of the caches. */
async function finishWithHooks(
  visit: Audience,
  page: Page,
  hooks: HookRunner,
): Promise<FinishedPage> {
  const decoded = await decode(visit, page);
  if (typeof decoded === 'string') return unrewritten(decoded);
  const subject = subjectOf(visit, page);
  const contentType = joined(page.headers['content-type']);
  const { bytes, changes } = await hooks.transform(decoded, contentType, subject);
  const plain = { ...page, bytes, coding: undefined };
  const finished = await (changes > 0
    ? finishAnew(visit, plain, { hookChanges: changes })
    : reuseOrFinish(visit, plain));

  const { rewrite } = finished;
  if (!rewrite) return finished;
  const finalPage = (): FinalPage => ({
    get html() {
      const sent = rewrite.reason ? bytes : rewrite.bytes;
      return decodeText(sent, sniffEncoding(sent, contentType) ?? 'utf-8');
    },
    report: reportOf(rewrite),
  });
  await hooks.finalize(finalPage, subject);
  return finished;
}

interface Work {
  isRepeated?: boolean;
  hookChanges?: number;
}

async function finishAnew(visit: Audience, page: Page, work: Work = {}): Promise<FinishedPage> {
  const bytes = work.hookChanges ? page.bytes : await decode(visit, page);
  if (typeof bytes === 'string') return unrewritten(bytes);
  return inItsTurn(
    (maxWaitMs) => finishNow(visit, page, { bytes, maxWaitMs }, work),
    visit.services.settings.timeouts.queueMs,
  );
}

async function finishNow(
  visit: Audience,
  page: Page,
  given: Pick<Document, 'bytes' | 'maxWaitMs'>,
  { isRepeated = false, hookChanges = 0 }: Work,
): Promise<FinishedPage> {
  const { services } = visit;
  let isUnconfirmed = false;
  const onStale = (): boolean => (isUnconfirmed = true);
  const files = services.cache.loaderFor(page.site, services.sources, 'hurried', onStale);
  const dependencies = isRepeated || page.keptSince ? new Dependencies() : undefined;
  const loader = dependencies?.recording(files) ?? files;
  const document = Object.assign(documentOf(visit, page), given);
  let rewrite = await rewritePage(document, loader, services.settings, services);
  if (hookChanges > 0) rewrite = withHookChanges(rewrite, document.bytes, hookChanges);
  if (rewrite.reason === 'behind') return unrewritten('behind');

  const isReused = (isRepeated && !rewrite.pending) || page.keptSince === 'earlier';
  const encoded = rewrite.reason
    ? { reason: rewrite.reason, changes: {} }
    : await encodePage(visit, page, rewrite, isReused);
  return {
    hints: rewrite.hints,
    blocking: countBlockers(rewrite),
    isPending: rewrite.pending,
    isUnconfirmed,
    rewrite: dependencies || services.hooks ? rewrite : withoutBytes(rewrite),
    dependencies,
    holds: rewrite.holds,
    checkedAt: Date.now(),
    ...encoded,
  };
}

/** What the hooks did is sent even where the passes leave the page alone. */
function withHookChanges(rewrite: Rewrite, bytes: Buffer, hooks: number): Rewrite {
  if (!rewrite.reason) return { ...rewrite, changes: { hooks, ...rewrite.changes } };
  return { ...rewrite, reason: undefined, bytes, seams: [], changes: { hooks } };
}

function unrewritten(reason: PageReason): FinishedPage {
  const state = { isPending: false, isUnconfirmed: false, checkedAt: Date.now() };
  return { reason, changes: {}, hints: noHints, blocking: 0, ...state };
}

async function decode({ exchange, services }: Audience, page: Page): Promise<Buffer | PageReason> {
  let hasRoom = true;
  const take = (more: number): boolean => (hasRoom = exchange.take(more));
  const { pageBytes } = services.settings.limits;
  const decoded = await decodeBody(page.bytes, page.coding, pageBytes, take);
  if (decoded !== 'too-large') return decoded;
  return hasRoom ? 'page-too-large' : 'busy';
}

function documentOf(visit: Audience, page: Page): Omit<Document, 'bytes'> {
  const { headers, site, keptSince } = page;
  const { url } = site;
  const { vary } = visit.services.settings;
  // Only there do browsers send the Sec-Fetch-Dest by which a script's request is known.
  const isSecure = url.protocol === 'https:' || loopback.test(url.hostname);
  return {
    url,
    contentType: joined(headers['content-type']),
    policies: [
      headers['content-security-policy'] ?? [],
      headers['content-security-policy-report-only'] ?? [],
    ].flat(),
    // A cache that Vary does not tell of that header gives the stored page to scripts too.
    scriptsGetOrigin: isSecure && !vary.encodingOnly,
    isHeldBack: visit.isHeldBack,
    storedWith: keptSince && Object.keys(headers),
    isPersonal: !keptSince && isPersonal(visit.headers, headers),
  };
}
