/** Fetches a page for no visitor in particular, and stores a page that has been fetched. */
import { digestOf } from '../../../digest.js';
import { readAtMost } from '../../../http/body.js';
import { decodeBody } from '../../../http/codings/decode.js';
import { endToEnd, type Headers, joined } from '../../../http/headers.js';
import { responseReason } from '../../../proxy/page/eligibility.js';
import { headersForOtherBytes } from '../../../proxy/page/page.js';
import type { Context } from '../context.js';
import { plainHeaders, variantKey, type WantedPage } from '../rules/keys.js';
import { faultIn, termsOf } from '../rules/policy.js';
import type { CacheReason } from '../rules/reasons.js';
import type { Place } from '../store/purges.js';
import type { CachedPage } from '../store/store.js';
import { gzipForStore } from '../store/stored-page.js';

export interface Fetched {
  statusCode: number;
  headers: Headers;
  /** Undefined where the response is no page that could be rewritten. */
  bytes: Buffer | undefined;
  coding?: string | undefined;
}

export const isTrouble = (status: number): boolean => status >= 500 || status === 429;

/** Gives undefined while the origin is in trouble. */
export async function fetchPage(
  { services: { origin, settings } }: Context,
  path: string,
  request: Headers,
): Promise<Fetched | undefined> {
  try {
    const signal = AbortSignal.timeout(settings.timeouts.pageMs);
    const response = await origin.request({ method: 'GET', path, headers: request, signal });
    const { statusCode, body } = response;
    const headers = endToEnd(response.headers);
    if (statusCode !== 200 || responseReason(statusCode, headers, settings.limits)) {
      body.on('error', () => undefined).destroy();
      return isTrouble(statusCode) ? undefined : { statusCode, headers, bytes: undefined };
    }
    const { pageBytes } = settings.limits;
    const bytes = await readAtMost(body, pageBytes + 1);
    const coding = joined(headers['content-encoding']);
    return { statusCode, headers, coding, bytes: bytes.length > pageBytes ? undefined : bytes };
  } catch {
    return undefined;
  }
}

export async function decoded(
  { services }: Context,
  { bytes, coding }: Pick<Fetched, 'bytes' | 'coding'>,
): Promise<Buffer | undefined> {
  const result = bytes && (await decodeBody(bytes, coding, services.settings.limits.pageBytes));
  return typeof result === 'string' ? undefined : result;
}

/** `mark` names the last purge before the fetch began. */
export async function storePage(
  context: Context,
  wanted: WantedPage,
  { place, mark }: { place: Place; mark: string },
  fetched: Fetched,
): Promise<CachedPage | CacheReason> {
  const { lifetimeMs } = context.settings;
  const terms = termsOf(fetched.statusCode, fetched.headers, lifetimeMs);
  if (typeof terms === 'string') return terms;
  const bytes = await decoded(context, fetched);
  if (!bytes) return 'not-a-page';
  const fetchedWith = plainHeaders(wanted);
  const fault = faultIn(bytes, fetchedWith);
  if (fault) return fault;
  const page = {
    ...terms,
    key: variantKey(wanted, terms.vary),
    place,
    mark,
    headers: headersForOtherBytes(fetched.headers),
    digest: digestOf(bytes),
    gzipped: await gzipForStore(bytes),
  };
  return context.store.add(wanted, page, fetchedWith);
}
