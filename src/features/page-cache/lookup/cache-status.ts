/** Tells the visitor and the metrics what the cache did. https://www.rfc-editor.org/rfc/rfc9211 */
import type { Visit } from '../../../proxy/visit.js';
import type { CacheReason } from '../rules/reasons.js';
import type { StoredPage } from '../store/stored-page.js';
import type { CacheTally } from '../tally.js';

/** How a visitor came by a stored page: it was there, their request fetched it, or another's did. */
export type Lookup = 'hit' | 'miss' | 'collapsed';

const statuses = { hit: 'hit', miss: 'fwd=miss; stored', collapsed: 'fwd=miss; collapsed' };

export function storedStatus({ freshUntil }: StoredPage, lookup: Lookup): string {
  return `${statuses[lookup]}; ttl=${Math.floor((freshUntil - Date.now()) / 1000)}`;
}

/** Counts a request that the origin answers, and gives its status. */
export function countForwarded(
  { method }: Visit,
  tally: CacheTally,
  lookup: 'miss' | 'bypass',
  reason: CacheReason,
): string {
  tally.reasons[reason]++;
  if (reason !== 'not-a-page') tally.lookups[lookup]++;
  return method === 'GET' || method === 'HEAD' ? `fwd=${lookup}; detail=${reason}` : 'fwd=method';
}
