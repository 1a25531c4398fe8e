/** Requests that an intermediary has to answer itself. */
import { joined } from '../../http/headers.js';
import { type Answer, skipped } from '../answer.js';
import type { Visit } from '../visit.js';

/** Answers a request that must go no further. Any other is passed on, with this hop counted. */
export function countHop(visit: Visit): Answer | Visit {
  const { exchange, method, headers } = visit;
  // Node undoes only the chunks, and the origin would not be told of the rest (RFC 9112 6.1).
  const framing = exchange.request.raw.headers['transfer-encoding'];
  if (framing !== undefined && framing.toLowerCase() !== 'chunked') return notForwarded(501);

  // RFC 9110 7.6.2.
  if (method !== 'OPTIONS' && method !== 'TRACE') return visit;
  const hops = joined(headers['max-forwards']) ?? '';
  if (!/^\d+$/.test(hops)) return visit;
  if (Number(hops) === 0) return notForwarded(method === 'OPTIONS' ? 204 : 501);
  const left = String(Math.min(Number(hops) - 1, 2 ** 31 - 1));
  return { ...visit, headers: { ...headers, 'max-forwards': left } };
}

function notForwarded(status: number): Answer {
  return { status, headers: { 'cache-control': 'no-store' }, outcome: skipped('not-forwarded') };
}
