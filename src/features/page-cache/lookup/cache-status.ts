/** Tells the visitor and the metrics what the cache did. https://www.rfc-editor.org/rfc/rfc9211 */
import type { Visit } from '../../../proxy/visit.js';
import type { CacheReason } from '../rules/reasons.js';
import type { CachedPage } from '../store/cached-page.js';
import type { CacheTally } from '../tally.js';

/** How a visitor came by a stored page: it was there, their request fetched it, or another's did. */
export type Lookup = 'hit' | 'miss' | 'collapsed';

const statuses = { hit: 'hit', miss: 'fwd=miss; stored', collapsed: 'fwd=miss; collapsed' };

const ttlOf = ({ page }: CachedPage): number => Math.floor((page.freshUntil - Date.now()) / 1000);

export const hitStatus = (cached: CachedPage): string => `hit; ttl=${ttlOf(cached)}`;

/** Counts a view that a stored page answers, and gives its status. An `old-copy` is a hit on an outdated page. */
export function countStored(
  cached: CachedPage,
  tally: CacheTally,
  lookup: Lookup | 'old-copy',
): string {
  const ttl = ttlOf(cached);
  const isOutdated = lookup === 'old-copy';
  tally.count(isOutdated || (lookup === 'hit' && ttl < 0) ? 'stale' : lookup);
  if (!isOutdated) return `${statuses[lookup]}; ttl=${ttl}`;
  tally.outdatedViews++;
  return `hit; ttl=${Math.min(ttl, -1)}; detail=outdated`;
}

/** Counts a request that the origin answers, and gives its status. */
export function countForwarded(
  { method }: Visit,
  tally: CacheTally,
  lookup: 'miss' | 'bypass',
  reason: CacheReason,
): string {
  tally.reasons[reason]++;
  if (reason !== 'not-a-page') tally.count(lookup, reason);
  return method === 'GET' || method === 'HEAD' ? `fwd=${lookup}; detail=${reason}` : 'fwd=method';
}
