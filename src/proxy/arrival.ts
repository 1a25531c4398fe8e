import { reservedPath } from '../assets/bundle-url.js';
import { type AcceptedCodings, acceptedCodings } from '../http/codings/negotiate.js';
import { type Headers, joined } from '../http/headers.js';
import type { PageReason } from '../reasons.js';
import type { CoreSettings } from '../settings/core.js';
import type { Exchange } from './exchange.js';
import { forwardedHeaders, readTarget, type Trust } from './forward/address.js';
import { type Conditions, holdsOwnTag, withholdConditions } from './page/conditional.js';
import { isForAsset, isForData, requestReason } from './page/eligibility.js';

/** What is known of a request. No phase changes it; one that knows more passes on a copy. */
export type Arrival = Readonly<{
  exchange: Exchange;
  method: string;
  /** The path and query, exactly as sent. */
  target: string;
  path: string;
  /** The headers that go to the origin. */
  headers: Readonly<Headers>;
  codings: AcceptedCodings;
  /** Why the request rules out rewriting, whatever the answer is. */
  reason: PageReason | undefined;
  /** The method or the URL rules rewriting out, whoever asks. */
  isExempt: boolean;
  /** The visitor's validators, where Hoistway answers them in the origin's place. */
  conditions: Conditions | undefined;
  /** The view is held back for a comparison, and gets the origin's page. */
  isHeldBack?: boolean;
}>;

export function readArrival(exchange: Exchange, { bypass }: CoreSettings, trusts: Trust): Arrival {
  const { method, originalUrl, raw } = exchange.request;
  const { target, host = raw.headers.host } = readTarget(originalUrl);
  const [path = ''] = target.split('?', 1);
  const headers = forwardedHeaders(raw, host, trusts);
  const codings = acceptedCodings.memo(joined(raw.headers['accept-encoding']) ?? '');
  const asked = { method, path, query: target.slice(path.length) };
  const reason = requestReason(asked, headers, bypass);
  const isExempt = Boolean(reason && requestReason(asked, {}, bypass));

  let conditions: Conditions | undefined;
  if (path.startsWith(reservedPath)) conditions = withholdConditions(headers);
  else if (reason === undefined && !isForAsset(path, headers)) {
    // The origin's 304 spares it the work of a feed. A page may still have a feed's address.
    if (!isForData(path, target, headers) || holdsOwnTag(headers))
      conditions = withholdConditions(headers);
    if (headers['accept-encoding'] !== undefined) headers['accept-encoding'] = codings.offer;
  }
  return { exchange, method, target, path, headers, codings, reason, isExempt, conditions };
}
