/** Whether a response is stored, and its storing. */
import { digestOf } from '../../../digest.js';
import { type Headers, members, without } from '../../../http/headers.js';
import { siteOf } from '../../../proxy/forward/address.js';
import type { OriginResponse } from '../../../proxy/forward/forward.js';
import { headersForOtherBytes } from '../../../proxy/page/page.js';
import type { Context } from '../context.js';
import { setCookiesOf } from '../cookies/cookies.js';
import { faultIn } from '../rules/faults.js';
import { variantKey, type WantedPage } from '../rules/keys.js';
import { type Terms, termsOf } from '../rules/policy.js';
import { postsIn } from '../rules/posts.js';
import type { CacheReason } from '../rules/reasons.js';
import { sessionCookie } from '../settings.js';
import { CachedPage } from '../store/cached-page.js';
import { type Place, placeOf } from '../store/purges.js';
import { gzipForStore } from '../store/stored-page.js';
import { decoded, type Fetched, isPage } from './fetch.js';

const setCookie = new Set(['set-cookie']);
const ofSession = new Set(['expires', 'cache-control', 'pragma']);
/** Hoistway encodes for each visitor, and the key has the cookies. The other two forbid storing. */
const pickNothing = new Set(['', 'accept-encoding', 'cookie', '*', 'referer']);

/** Notes what a page or a redirect varies by. A redirect's `Vary` holds for the page that others get. */
export function learnVary(
  { store, services }: Context,
  wanted: Pick<WantedPage, 'url' | 'path' | 'headers'>,
  { statusCode, headers }: OriginResponse,
): string[] {
  const names = statusCode < 400 ? members(headers.vary) : [];
  const known = store.varyOf(wanted).length;
  const vary = store.shareVary(
    wanted,
    names.filter((name) => !pickNothing.has(name)),
  );
  const url = statusCode >= 300 && vary.length > known && siteOf(wanted.path, wanted.headers)?.url;
  // Other replicas read the new names once they have lost the page that they hold.
  if (url) void store.purge({ ...placeOf(url), entry: services.name });
  return vary;
}

/**
 * PHP's `session_start()` forbids storing by itself, with a date of its own. A page that is private
 * for a reason has other values there, since WordPress then replaces them.
 */
function isFromSession({ headers }: OriginResponse): boolean {
  return (
    headers.expires === 'Thu, 19 Nov 1981 08:52:00 GMT' &&
    headers['cache-control'] === 'no-store, no-cache, must-revalidate'
  );
}

function isFromIgnoredSession({ cookies }: Context, response: OriginResponse): boolean {
  if (!isFromSession(response)) return false;
  const names = [sessionCookie, ...setCookiesOf(response.headers).map(({ name }) => name)];
  return names.some((name) => cookies.roleOf(name) === 'ignored');
}

/** What a response's status and headers allow. Its `text` only helps to name a plugin. */
export function judgeHeaders(
  context: Context,
  wanted: WantedPage,
  response: OriginResponse,
  text?: string,
): (Terms & { headers: Headers }) | CacheReason {
  const { settings, cookies, tally, store } = context;
  if (response.statusCode === 200 && !isPage(context, response)) return 'not-a-page';
  const headers = without(response.headers, setCookie);
  const stated = isFromIgnoredSession(context, response) ? without(headers, ofSession) : headers;
  const terms = termsOf(response.statusCode, stated, settings.lifetimeMs);
  if (terms === 'status' || response.headers['set-cookie'] === undefined)
    return typeof terms === 'string' ? terms : { ...terms, headers };

  const { kept, own } = cookies.sortGiven(store.keyOf(wanted), wanted.headers, response.headers);
  // The cookie is named first, since a PHP session also sends headers that forbid storing.
  if (own.length > 0) {
    const ifIgnored = isFromSession(response)
      ? termsOf(response.statusCode, without(headers, ofSession), settings.lifetimeMs)
      : terms;
    tally.blameGiven(own, text, typeof ifIgnored !== 'string');
    return 'set-cookie';
  }
  if (kept.length > 0) headers['set-cookie'] = kept.map(({ line }) => line);
  // A value is only known to be shared after a few responses.
  for (const { name } of kept) tally.givenCookies.delete(name);
  return typeof terms === 'string' ? terms : { ...terms, headers };
}

/** `mark` names the last purge before the fetch began. */
export async function storePage(
  context: Context,
  wanted: WantedPage,
  { place, mark, askedWith }: { place: Place; mark: string; askedWith: Headers },
  fetched: Fetched,
): Promise<CachedPage | CacheReason> {
  const fetchedAs = { ...wanted, headers: askedWith };
  const bytes = await decoded(context, fetched);
  const text = bytes?.toString('latin1') ?? '';
  const terms = judgeHeaders(context, wanted, fetched, text);
  if (typeof terms === 'string') return terms;
  if (!bytes) return 'too-large';
  const fault = faultIn(text, fetchedAs.headers);
  if (fault) return fault;
  const vary = context.store.varyOf(fetchedAs);
  const page = {
    ...terms,
    vary,
    key: variantKey(fetchedAs, vary),
    place: { ...place, posts: postsIn(text, terms.headers) },
    mark,
    headers: headersForOtherBytes(terms.headers),
    digest: digestOf(bytes),
    gzipped: await gzipForStore(bytes),
  };
  return context.store.add(new CachedPage(page, fetchedAs));
}
