import type { Site } from '../../assets/loader.js';
import { type Headers, without } from '../../http/headers.js';
import type { Arrival } from '../arrival.js';
import type { Subject } from '../hooks/runner.js';

/** A visitor's page, whole and not rewritten yet. It came from the origin, or a feature had it. */
export type Page = Readonly<{
  site: Site;
  statusCode: number;
  /** This view's own, which a hook may change. */
  headers: Headers;
  bytes: Buffer;
  /** The content coding of the bytes. */
  coding: string | undefined;
  /** When its last byte came, and how long the origin took if it was asked for this view. */
  received: number;
  originMs: number | undefined;
  /** Since when a feature keeps these bytes for other views, if one does. */
  keptSince?: 'this-view' | 'earlier';
}>;

export function subjectOf(
  { headers: requestHeaders }: Pick<Arrival, 'headers'>,
  { site, statusCode, headers }: Pick<Page, 'site' | 'statusCode' | 'headers'>,
): Subject {
  return { url: site.url, requestHeaders, status: statusCode, responseHeaders: headers };
}

/** These describe the origin's bytes, and are false of any others. */
const aboutOriginBytes = new Set([
  'accept-ranges',
  'content-digest',
  'content-encoding',
  'content-length',
  'content-md5',
  'digest',
  'etag',
  'last-modified',
  'repr-digest',
]);

/** The origin's headers, as far as they hold for other bytes than it sent. */
export function headersForOtherBytes(origin: Headers): Headers {
  return without(origin, aboutOriginBytes);
}
