/** From the origin's bytes to a finished page: anew, from earlier work, or by way of hooks. */
import type { Loader, Site } from '../../assets/loader.js';
import { decodeBody } from '../../http/codings/decode.js';
import { PageBody } from '../../http/codings/page-body.js';
import type { HookRunner, Subject } from '../hooks/runner.js';
import type { FinalPage } from '../hooks/types.js';
import { decodeText, sniffEncoding } from '../../html/encoding.js';
import { type Headers, joined } from '../../http/headers.js';
import type { PageReason } from '../../reasons.js';
import { reportOf } from '../../rewrite/report.js';
import { type Document, type Rewrite, rewritePage } from '../../rewrite/rewrite.js';
import type { Exchange } from '../exchange.js';
import type { Services } from '../services.js';
import type { Basis } from './dependencies.js';
import type { Finished } from './finished.js';

const loopback = /(^|\.)localhost$|^127(\.\d+){3}$|^\[::1\]$/;

export interface BufferedPage {
  statusCode: number;
  headers: Headers;
  bytes: Buffer;
  site: Site;
  /** When its last byte came. */
  received: number;
  /** It is from the page cache, which wants to know what its rewrite rests on. */
  stored?: { basis: Basis; isRepeated: boolean };
}

export function subjectOf(
  exchange: Exchange,
  { statusCode, headers, site }: Omit<BufferedPage, 'bytes' | 'received'>,
): Subject {
  const requestHeaders = exchange.headers;
  return { url: site.url, requestHeaders, status: statusCode, responseHeaders: headers };
}

export function rewrite(
  exchange: Exchange,
  page: BufferedPage,
  services: Services,
): Promise<Finished | PageReason> {
  const { hooks } = services;
  return hooks?.readsPages && exchange.side !== 'origin'
    ? rewriteWithHooks(exchange, page, services, hooks)
    : rewriteOrReuse(exchange, page, services);
}

function rewriteOrReuse(
  exchange: Exchange,
  page: BufferedPage,
  services: Services,
): Promise<Finished | PageReason> {
  const { url, contentType, policies } = documentOf(exchange, page, page.bytes, services);
  const coding = joined(page.headers['content-encoding']);
  const context = [services.id, exchange.side, url.href, contentType, coding, ...policies].join(
    '\n',
  );

  return services.repeats.reuse<PageReason>(
    page.bytes,
    context,
    loaderFor(exchange, page, services),
    async (load) => {
      const bytes = await decode(exchange, page, services);
      if (typeof bytes === 'string') return bytes;
      const made = await runPasses(documentOf(exchange, page, bytes, services), load, services);
      // That says nothing of the page, and must not be reused.
      return made.reason === 'behind' ? made.reason : finished(made, bytes);
    },
  );
}

/** A page that a hook has changed may be for one visitor, so it stays out of the caches. */
async function rewriteWithHooks(
  exchange: Exchange,
  page: BufferedPage,
  services: Services,
  hooks: HookRunner,
): Promise<Finished | PageReason> {
  const decoded = await decode(exchange, page, services);
  if (typeof decoded === 'string') return decoded;
  const subject = subjectOf(exchange, page);
  const contentType = joined(page.headers['content-type']);
  const { bytes, changes } = await hooks.transform(decoded, contentType, subject);

  let result: Finished | PageReason;
  if (changes > 0) {
    const load = loaderFor(exchange, page, services);
    const made = await runPasses(documentOf(exchange, page, bytes, services), load, services);
    const alone = { bytes, seams: [], changes: {}, reason: undefined };
    const passed = made.reason ? { ...made, ...alone } : made;
    result = finished({ ...passed, changes: { hooks: changes, ...passed.changes } }, bytes);
  } else {
    const headers = { ...page.headers, 'content-encoding': undefined };
    result = await rewriteOrReuse(exchange, { ...page, headers, bytes }, services);
  }
  if (typeof result === 'string') return result;

  const final = result.rewrite;
  const finalPage = (): FinalPage => ({
    get html() {
      const sent = final.reason ? bytes : final.bytes;
      return decodeText(sent, sniffEncoding(sent, contentType) ?? 'utf-8');
    },
    report: reportOf(final),
  });
  await hooks.finalize(finalPage, subject);
  return result;
}

function loaderFor(
  exchange: Exchange,
  { site, stored }: BufferedPage,
  { cache, sources }: Services,
): Loader {
  const loader = cache.loaderFor(site, sources, 'hurried', () => (exchange.isInterim = true));
  return stored?.basis.recording(loader) ?? loader;
}

async function decode(
  exchange: Exchange,
  { bytes, headers }: BufferedPage,
  { settings }: Services,
): Promise<Buffer | PageReason> {
  let hasRoom = true;
  const take = (more: number): boolean => (hasRoom = exchange.take(more));
  const coding = joined(headers['content-encoding']);
  const decoded = await decodeBody(bytes, coding, settings.limits.pageBytes, take);
  if (decoded !== 'too-large') return decoded;
  return hasRoom ? 'page-too-large' : 'busy';
}

function documentOf(
  { side }: Exchange,
  { headers, site }: BufferedPage,
  bytes: Buffer,
  { settings }: Services,
): Document {
  const policies = [
    headers['content-security-policy'] ?? [],
    headers['content-security-policy-report-only'] ?? [],
  ].flat();
  const { url } = site;
  // Only there do browsers send the Sec-Fetch-Dest by which a script's request is known.
  const isSecure = url.protocol === 'https:' || loopback.test(url.hostname);
  // A cache that Vary does not tell of that header gives the stored page to scripts too.
  const scriptsGetOrigin = isSecure && !settings.vary.encodingOnly;
  const contentType = joined(headers['content-type']);
  const maxWaitMs = settings.timeouts.queueMs;
  return {
    bytes,
    url,
    contentType,
    policies,
    scriptsGetOrigin,
    maxWaitMs,
    isHeldBack: side === 'origin',
  };
}

function runPasses(document: Document, load: Loader, services: Services): Promise<Rewrite> {
  return rewritePage(document, load, services.settings, services);
}

function finished(rewrite: Rewrite, decoded: Buffer): Finished {
  const body = rewrite.reason ? undefined : new PageBody(rewrite.bytes, rewrite.seams);
  return { rewrite, body, decodedBytes: decoded.length };
}
