/** Which image files may be copied in another form, and how such a file is recognised again. */
import { hash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'undici/types/header.js';
import { joined } from '../../http/headers.js';
import { freshnessOf, sharingOf } from '../freshness.js';

/** A fingerprint of the file's start, because no more than that is fetched to learn its size. */
export function fingerprintOf(bytes: Uint8Array): string {
  return hash('sha256', bytes.subarray(0, 128 * 1024)).slice(0, 16);
}

/** The image's type, if its headers allow giving any visitor a converted copy. */
export function copyableType(headers: IncomingHttpHeaders): 'jpeg' | 'png' | undefined {
  const [, type] = /^image\/(jpeg|png)\s*(;|$)/.exec(joined(headers['content-type']) ?? '') ?? [];
  const isPlainFile =
    headers['content-encoding'] === undefined &&
    !/attachment/i.test(joined(headers['content-disposition']) ?? '');
  // An image with no validator and no lifetime may be drawn for each request, as a captcha is.
  const isStatic = headers.etag || headers['last-modified'] || freshnessOf(headers).lifetime;
  const { reason } = sharingOf(headers, true, false);
  return isPlainFile && isStatic && !reason ? (type as 'jpeg' | 'png' | undefined) : undefined;
}
