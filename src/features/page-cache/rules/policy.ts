/** Whether a response may be stored, and for how long. https://www.rfc-editor.org/rfc/rfc9111 */
import CachePolicy from 'http-cache-semantics';
import { type Headers, joined, members } from '../../../http/headers.js';
import type { CacheReason } from './reasons.js';

/** A nonce of WordPress's lasts twelve hours at the least. */
export const maxAgeMs = 10 * 3_600_000;

export interface Terms {
  /** When the origin made it. The two ends are points in time too. */
  madeAt: number;
  freshUntil: number;
  usableUntil: number;
  /** The request headers that it varies by, besides those that every key has. */
  vary: string[];
}

/** Hoistway encodes for each visitor, and a stored page was fetched with the key's cookies alone. */
const inEveryKey = new Set(['', 'accept-encoding', 'cookie']);
const forOtherCaches = /.-cache-control$|^(surrogate|edge)-control$/;

function isForbidden(headers: Headers): boolean {
  if (members(headers.vary).some((name) => name === '*' || name === 'referer')) return true;
  if (headers['x-accel-expires'] === '0') return true;
  return Object.keys(headers).some(
    (name) =>
      forOtherCaches.test(name) && /no-store|no-cache|private/i.test(joined(headers[name]) ?? ''),
  );
}

export function termsOf(status: number, headers: Headers, lifetimeMs: number): Terms | CacheReason {
  if (status !== 200) return 'status';
  if (headers['set-cookie'] !== undefined) return 'set-cookie';
  if (/'nonce-/i.test(joined(headers['content-security-policy']) ?? '')) return 'nonce';
  if (isForbidden(headers)) return 'forbidden';

  // The library knows directives in lower case alone, and takes `no-cache=""` for none.
  const given = members(headers['cache-control'] ?? headers.pragma).map((one) =>
    one.replace(/^(private|no-cache)\s*=.*/, '$1'),
  );
  const has = (pattern: RegExp): string[] => given.filter((one) => pattern.test(one));
  const statesLifetime = headers.expires !== undefined || has(/^(s-maxage|max-age)\b/).length > 0;
  const directives = [...given, ...(statesLifetime ? [] : [`max-age=${lifetimeMs / 1000}`])];
  const [date, age, expires] = [headers.date, headers.age, headers.expires].map(joined);
  const policy = new CachePolicy(
    { method: 'GET', headers: {} },
    { status, headers: { date, age, expires, 'cache-control': directives.join() } },
    { cacheHeuristic: 0, immutableMinTimeToLive: 0 },
  );
  const now = Date.now();
  const madeAt = now - Math.round(policy.age() * 1000);
  const freshUntil = madeAt + Math.min(policy.maxAge() * 1000, maxAgeMs);
  if (!policy.storable() || freshUntil <= now) return 'forbidden';

  // RFC 5861 limits how stale it may get, and RFC 9111 5.2.2 has it never stale.
  const limits = has(/^stale-(while-revalidate|if-error)=/).map(
    (one) => Number(one.replace(/\D/g, '')) * 1000,
  );
  if (has(limits.length > 0 ? /^must-revalidate/ : /^(must-revalidate|s-maxage)/).length > 0)
    limits.push(0);
  const usableUntil = Math.min(madeAt + maxAgeMs, freshUntil + Math.min(...limits));
  const vary = members(headers.vary).filter((name) => !inEveryKey.has(name));
  return { madeAt, freshUntil, usableUntil, vary };
}

const localAddress = /^(127\.|10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.|::1$|f[cde]..:)/;

/** What a page's own text has against storing it. */
export function faultIn(page: Buffer, request: Headers): CacheReason | undefined {
  const text = page.toString('latin1');
  // PHP that dies halfway has often sent its 200 already.
  const isCut = /<html[\s>]/i.test(text) && !/<\/(html|body)\s*>/i.test(text);
  if (isCut || !/\S/.test(text)) return 'incomplete';
  const agent = joined(request['user-agent']) ?? '';
  const own = members(request['x-forwarded-for']).filter((one) => !localAddress.test(one));
  const isEchoed = (value: string): boolean =>
    text.includes(value) || text.includes(value.replaceAll('/', '\\/'));
  // A shorter one could be any word or number.
  const values = [...own.filter((one) => one.length > 6), ...(agent.length > 20 ? [agent] : [])];
  return values.slice(-8).some(isEchoed) ? 'echo' : undefined;
}
