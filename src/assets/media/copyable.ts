/** Which image files may be copied in another form, and how such a file is recognised again. */
import { hash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'undici/types/header.js';
import { joined } from '../../http/headers.js';
import { freshnessOf, sharingOf } from '../freshness.js';

/** A fingerprint of the file's start, because no more than that is fetched to learn its size. */
export function printOf(bytes: Uint8Array): string {
  return hash('sha256', bytes.subarray(0, 128 * 1024)).slice(0, 16);
}

/** The kind of picture, where its headers let anyone be given it in any form. */
export function copyableType(headers: IncomingHttpHeaders): 'jpeg' | 'png' | undefined {
  const [, type] = /^image\/(jpeg|png)\s*(;|$)/.exec(joined(headers['content-type']) ?? '') ?? [];
  const isAsItIs =
    headers['content-encoding'] === undefined &&
    !/attachment/i.test(joined(headers['content-disposition']) ?? '');
  // Any other may be drawn anew for each request, as a captcha is.
  const isLasting = headers.etag || headers['last-modified'] || freshnessOf(headers).lifetime;
  const { reason } = sharingOf(headers, true, false);
  return isAsItIs && isLasting && !reason ? (type as 'jpeg' | 'png' | undefined) : undefined;
}
