/** What a shared cache may do with a response. https://www.rfc-editor.org/rfc/rfc9111 */
import type { IncomingHttpHeaders } from 'undici/types/header.js';
import { joined, members } from '../http/headers.js';
import type { SheetReason } from '../reasons.js';

export interface Freshness {
  /** Milliseconds from now, or undefined where the origin does not say. */
  lifetime: number | undefined;
  /** The origin forbids using it once stale. */
  strict: boolean;
}

/** Request headers that are the same for every visitor's browser, or are part of the key. */
const harmlessVary = /^(accept|accept-encoding|origin|host|x-forwarded-(host|proto)|)$/i;
const personalVary = /^(cookie|authorization)$/i;

function directivesOf(headers: IncomingHttpHeaders): Map<string, string> {
  const directives = new Map<string, string>();
  for (const part of members(headers['cache-control'])) {
    const [name = '', value = ''] = part.split('=').map((text) => text.trim());
    if (!directives.has(name)) directives.set(name, value.replaceAll('"', ''));
  }
  return directives;
}

export interface Sharing {
  /** Why the file must not shape other visitors' pages. */
  reason?: Extract<SheetReason, 'private' | 'no-transform'>;
  /** What made it `private`. Never a cookie's value. */
  header?: string;
  /** Anyone may see this copy, but a visitor may be given another. */
  varies?: boolean;
}

/** A file that varies is of use only if it `isCopied` into pages, as CSS for the first paint. */
export function sharingOf(
  headers: IncomingHttpHeaders,
  isCopied: boolean,
  hasCredentials: boolean,
): Sharing {
  const directives = directivesOf(headers);
  const forbidding = ['private', 'no-store'].find((name) => directives.has(name));
  if (forbidding) return { reason: 'private', header: `Cache-Control: ${forbidding}` };
  if (headers['set-cookie'] !== undefined) return { reason: 'private', header: 'Set-Cookie' };
  const varying = (joined(headers.vary) ?? '')
    .split(',')
    .map((name) => name.trim())
    .filter((name) => !harmlessVary.test(name))
    .filter((name) => !hasCredentials || name.toLowerCase() !== 'authorization');
  const personal = varying.find(
    (name) => !isCopied || name === '*' || (personalVary.test(name) && !directives.has('public')),
  );
  if (personal) return { reason: 'private', header: `Vary: ${personal.slice(0, 64)}` };
  const reason = isCopied && directives.has('no-transform') ? 'no-transform' : undefined;
  return { reason, varies: varying.length > 0 };
}

export function freshnessOf(headers: IncomingHttpHeaders): Freshness {
  const directives = directivesOf(headers);
  const strict = ['no-cache', 'must-revalidate', 'proxy-revalidate', 's-maxage'].some((name) =>
    directives.has(name),
  );
  const seconds = directives.get('s-maxage') ?? directives.get('max-age');
  const expires = joined(headers.expires);
  let lifetime: number;
  if (directives.has('no-cache')) lifetime = 0;
  else if (seconds !== undefined) lifetime = /^\d+$/.test(seconds) ? Number(seconds) * 1000 : 0;
  else if (expires === undefined) return { lifetime: undefined, strict };
  else {
    const date = Date.parse(joined(headers.date) ?? '') || Date.now();
    lifetime = /[a-z]/i.test(expires) ? Date.parse(expires) - date || 0 : 0;
  }
  const age = Math.max(0, parseInt(joined(headers.age) ?? '', 10) || 0) * 1000;
  return { lifetime: Math.max(0, lifetime - age), strict };
}

/** A deploy is taken to have finished with a file after this long. */
export const settleMs = 2000;

/** Whether the file was modified within `settleMs`, by the origin's own clock. */
export function wasJustWritten({ date, 'last-modified': modified }: IncomingHttpHeaders): boolean {
  const age = Date.parse(joined(date) ?? '') - Date.parse(joined(modified) ?? '');
  return age >= 0 && age < settleMs;
}
