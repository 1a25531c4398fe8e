/** Tells the visitor and the metrics what the cache did. https://www.rfc-editor.org/rfc/rfc9211 */
import type { CacheReason } from '../rules/reasons.js';
import type { CacheTally } from '../tally.js';
import type { Exchange } from '../../../proxy/exchange.js';
import type { Stored } from '../context.js';

export type Lookup = keyof CacheTally['lookups'];

export function noteStored(exchange: Exchange, { page }: Stored, lookup: Lookup): void {
  const now = Date.now();
  const ttl = `ttl=${Math.floor((page.freshUntil - now) / 1000)}`;
  const how = lookup === 'miss' ? 'fwd=miss; stored' : 'fwd=miss; collapsed';
  exchange.cacheStatus = `Hoistway; ${lookup === 'hit' || lookup === 'stale' ? 'hit' : how}; ${ttl}`;
  exchange.age = String(Math.max(0, Math.floor((now - page.madeAt) / 1000)));
}

export function noteForwarded(
  exchange: Exchange,
  tally: CacheTally,
  lookup: 'miss' | 'bypass',
  reason: CacheReason,
): void {
  const isRead = exchange.request.method === 'GET' || exchange.request.method === 'HEAD';
  exchange.cacheStatus = `Hoistway; ${isRead ? `fwd=${lookup}; detail=${reason}` : 'fwd=method'}`;
  exchange.age = undefined;
  tally.reasons[reason]++;
  if (reason !== 'not-a-page') tally.lookups[lookup]++;
}
