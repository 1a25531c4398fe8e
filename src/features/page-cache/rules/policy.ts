/** Whether a response may be stored, and for how long. https://www.rfc-editor.org/rfc/rfc9111 */
import { readHttpDate } from '../../../http/date.js';
import { type Headers, joined, members } from '../../../http/headers.js';
import { type Directives, directivesIn, durationMs, isWellFormed } from './directives.js';
import type { CacheReason } from './reasons.js';

/** A nonce of WordPress's lasts twelve hours at the least. */
export const maxAgeMs = 10 * 3_600_000;

export interface Terms {
  /** When the origin made it. The two ends are points in time too. */
  madeAt: number;
  freshUntil: number;
  usableUntil: number;
}

const forOtherCaches = /.-cache-control$|^(surrogate|edge)-control$/;

function isForbidden(headers: Headers): boolean {
  if (members(headers.vary).some((name) => name === '*' || name === 'referer')) return true;
  if (headers['x-accel-expires'] === '0') return true;
  return Object.keys(headers).some(
    (name) =>
      forOtherCaches.test(name) && /no-store|no-cache|private/i.test(joined(headers[name]) ?? ''),
  );
}

function lifetimeIn(directives: Directives): number | undefined {
  return durationMs(directives, 's-maxage') ?? durationMs(directives, 'max-age');
}

/** An `Expires` that is no date means that the page has expired (RFC 9111 5.3). */
function lifetimeByExpires({ expires, date }: Headers, now: number): number | undefined {
  if (expires === undefined) return undefined;
  const end = readHttpDate(joined(expires));
  return end === undefined ? 0 : end - (readHttpDate(joined(date)) ?? now);
}

/**
 * The first `Age` counts, and only if it is a whole number (RFC 9111 5.1). `Date` adds nothing to
 * it, because an origin whose clock is slow would then have no page stored.
 */
function ageMs({ age }: Headers): number {
  const [first = ''] = members(age);
  return /^\d+$/.test(first) ? Number(first) * 1000 : 0;
}

/** RFC 5861 limits how stale a page may get, and RFC 9111 5.2.2 has it never stale. */
function staleLimitIn(directives: Directives): number {
  if (directives.has('must-revalidate') || directives.has('proxy-revalidate')) return 0;
  const limits = ['stale-while-revalidate', 'stale-if-error'].flatMap(
    (name) => durationMs(directives, name) ?? [],
  );
  return limits.length === 0 && directives.has('s-maxage') ? 0 : Math.min(...limits);
}

/** What the origin says of the page's lifetime, and of the time after it. */
function statedBy(
  headers: Headers,
  general: Directives,
  now: number,
): { freshMs: number | undefined; staleMs: number } {
  const header = headers['cdn-cache-control'];
  const targeted = directivesIn(header);
  const freshMs = lifetimeIn(targeted);
  // A malformed header cannot give a page a lifetime, but it can forbid storing the page.
  if (freshMs === 0 || (freshMs !== undefined && isWellFormed(header)))
    return { freshMs, staleMs: staleLimitIn(targeted) };
  return {
    freshMs: lifetimeIn(general) ?? lifetimeByExpires(headers, now),
    staleMs: Math.min(staleLimitIn(general), staleLimitIn(targeted)),
  };
}

export function termsOf(status: number, headers: Headers, lifetimeMs: number): Terms | CacheReason {
  if (status !== 200) return 'status';
  if (/'nonce-/i.test(joined(headers['content-security-policy']) ?? '')) return 'nonce';
  if (isForbidden(headers)) return 'forbidden';

  // These count even beside CDN-Cache-Control, against RFC 9213. A web server may add that header
  // to every response, while these are PHP's word that this page is personal.
  const general = directivesIn(headers['cache-control'] ?? headers.pragma);
  if (['no-store', 'no-cache', 'private'].some((name) => general.has(name))) return 'forbidden';

  const now = Date.now();
  const stated = statedBy(headers, general, now);
  const madeAt = now - ageMs(headers);
  const freshUntil = madeAt + Math.min(stated.freshMs ?? lifetimeMs, maxAgeMs);
  if (freshUntil <= now) return 'forbidden';
  const usableUntil = Math.min(madeAt + maxAgeMs, freshUntil + stated.staleMs);
  return { madeAt, freshUntil, usableUntil };
}
