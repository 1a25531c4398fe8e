/**
 * Conditional requests for pages (RFC 9110 13). The origin's 304 says nothing of the CSS that was
 * inlined, so the origin is asked unconditionally and the conditions are answered here.
 */
import { createHash } from 'node:crypto';
import type { Coding } from '../codings/negotiate.js';
import { joined, type Headers } from './headers.js';

export interface Conditions {
  noneMatch: string | undefined;
  modifiedSince: string | undefined;
}

/** Takes the conditions out of a request's headers. */
export function withholdConditions(headers: Headers): Conditions | undefined {
  const noneMatch = joined(headers['if-none-match']);
  const modifiedSince = joined(headers['if-modified-since']);
  if (noneMatch === undefined && modifiedSince === undefined) return undefined;
  delete headers['if-none-match'];
  delete headers['if-modified-since'];
  return { noneMatch, modifiedSince };
}

/** Whether the visitor already has the response with this status and these headers. */
export function isUnchanged(
  conditions: Conditions | undefined,
  status: number,
  headers: Headers,
): boolean {
  if (conditions === undefined || status !== 200) return false;
  const { noneMatch, modifiedSince = '' } = conditions;
  if (noneMatch === undefined) {
    return Date.parse(joined(headers['last-modified']) ?? '') <= Date.parse(modifiedSince);
  }
  if (noneMatch === '*') return true;
  // The comparison is weak: a proxy in front that changes the coding adds W/ to the tag.
  const tag = joined(headers.etag)?.replace(/^W\//, '');
  return tag !== undefined && (noneMatch.match(/"[^"]*"/g) ?? [noneMatch]).includes(tag);
}

/** Hashing the page before it is encoded lets a 304 skip the encoding. */
export function entityTag(chunks: Buffer[], coding: Coding): string {
  const hash = createHash('sha1');
  for (const chunk of chunks) hash.update(chunk);
  return `"${hash.digest('base64url')}-${coding}"`;
}
