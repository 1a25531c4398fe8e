/**
 * Conditional requests for pages (RFC 9110 13). The origin's 304 says nothing of the CSS that was
 * inlined, so the origin is asked unconditionally and the conditions are answered here.
 */
import { crc32 } from 'node:zlib';
import type { Coding } from '../../http/codings/negotiate.js';
import { joined, type Headers } from '../../http/headers.js';
import type { Answer } from '../answer.js';

export interface Conditions {
  match: string | undefined;
  noneMatch: string | undefined;
  modifiedSince: string | undefined;
}

const ownTag = /"[\w-]{27}-(?:br|gzip|deflate|identity)(?:-[\da-f]{1,8})?"/;
const checksum = /(?<=-(?:br|gzip|deflate))-[\da-f]{1,8}(?="$)/;
/** The three forms of RFC 9110 5.6.7. Date.parse would take far more, a bare year for one. */
const httpDate = /^[a-z]{3,9},? [\w -]+ \d\d:\d\d:\d\d (?:GMT|\d{4})$/i;

/** Whether the visitor has a rewritten page, of which the origin knows nothing. */
export function holdsOwnTag(headers: Headers): boolean {
  return [headers['if-none-match'], headers['if-match']].some((tags) =>
    ownTag.test(joined(tags) ?? ''),
  );
}

/** Takes the conditions out of a request's headers. */
export function withholdConditions(headers: Headers): Conditions | undefined {
  const noneMatch = joined(headers['if-none-match']);
  const modifiedSince = joined(headers['if-modified-since']);
  const ifMatch = joined(headers['if-match']);
  const match = ifMatch !== undefined && ownTag.test(ifMatch) ? ifMatch : undefined;
  if ((match ?? noneMatch ?? modifiedSince) === undefined) return undefined;
  if (match !== undefined) {
    // The origin would refuse a tag that it never made, and its ranges are of other bytes.
    for (const name of ['if-match', 'if-unmodified-since', 'if-range', 'range'])
      delete headers[name];
  }
  delete headers['if-none-match'];
  delete headers['if-modified-since'];
  return { match, noneMatch, modifiedSince };
}

/** Whether the visitor asked for a version of a rewritten page other than this one. */
export function isRefused({ match }: Conditions, { status, headers }: Answer): boolean {
  if (match === undefined || status !== 200) return false;
  const pageIn = (tag: string): string => tag.trim().replace(/-(?:br|gzip|deflate)(-\w+)?"$/, '"');
  const current = pageIn(joined(headers.etag) ?? '*');
  return !match.split(',').map(pageIn).includes(current);
}

/** Whether the visitor already has this answer. */
export function isUnchanged(conditions: Conditions, { status, headers }: Answer): boolean {
  if (status !== 200 && status !== 206) return false;
  const { noneMatch, modifiedSince = '' } = conditions;
  if (noneMatch === undefined) {
    if (!httpDate.test(modifiedSince)) return false;
    const since = modifiedSince.endsWith('GMT') ? modifiedSince : `${modifiedSince} GMT`;
    return Date.parse(joined(headers['last-modified']) ?? '') <= Date.parse(since);
  }
  if (noneMatch === '*') return true;
  // The comparison is weak: a proxy in front that changes the coding adds W/ to the tag.
  const tag = joined(headers.etag)?.replace(/^W\//, '');
  return tag !== undefined && (noneMatch.match(/"[^"]*"/g) ?? [noneMatch]).includes(tag);
}

/**
 * The digest is of the page before it is encoded, which lets a 304 skip the encoding. One coding
 * can give other bytes under load or on another replica, so a checksum of those keeps the tag strong.
 */
export function entityTag(digest: string, coding: Coding, encoded?: Buffer): string {
  const sum = encoded && coding !== 'identity' ? `-${crc32(encoded).toString(16)}` : '';
  return `"${digest.slice(0, 27)}-${coding}${sum}"`;
}

/** The tag under which the visitor already has this page, in one of the codings. */
export function heldTag(noneMatch: string, digest: string, codings: Coding[]): string | undefined {
  const stems = codings.map((coding) => entityTag(digest, coding));
  return noneMatch.match(/"[^"]*"/g)?.find((tag) => stems.includes(tag.replace(checksum, '')));
}
