/** The page cache's section of the status page. */
import { markup, type Markup, table } from '../../display/markup.js';
import { clip, count, size } from '../../display/wording.js';
import type { Context } from './context.js';
import { type CacheReason, cacheReasons } from './rules/reasons.js';
import type { CacheTally } from './tally.js';

const MAX_ROWS = 15;

function largest<Name>(counts: Iterable<[Name, number]>): [Name, number][] {
  return [...counts]
    .filter(([, total]) => total > 0)
    .sort((a, b) => b[1] - a[1])
    .slice(0, MAX_ROWS);
}

/** The share of requests for pages that did not wait for the origin. */
export function hitRate({ lookups }: CacheTally): string {
  const all = Object.values(lookups).reduce((sum, total) => sum + total);
  return all === 0 ? 'None yet' : `${Math.round((100 * (lookups.hit + lookups.stale)) / all)}%`;
}

export function storedPagesPanel({ tally, store, services, settings }: Context): Markup {
  const { lookups, purges, checks } = tally;
  const reasons = largest(Object.entries(tally.reasons).filter(([name]) => name !== 'not-a-page'));
  const findings = [...store.findings.values()].filter(({ entry }) => entry === services.name);
  return markup`<section id="stored">
<h2>Stored pages</h2>
${!store.isUp && markup`<p class="bad">The shared store does not answer, so the origin is asked for every page.</p>`}
<p class="soft">${count(store.size.entries)} in ${size(store.size.bytes)} of ${size(settings.maxBytes)}. Lookups: ${count(lookups.hit)} fresh, ${count(lookups.stale)} stale, ${count(lookups.miss + lookups.collapsed)} missed, ${count(lookups.bypass)} bypassed. Purges: ${count(purges.editor)} by editors, ${count(purges.visitor)} by comments and orders, ${count(purges.manual + purges.plugin)} on request. Compared with the origin: ${count(checks.same + checks.differs)}.</p>
${findings.length > 0 && markup`<p>${count(findings.length)} found to differ by visitor, and no longer stored. Name what picks the variant in <code>pageCache.variantHeaders</code>.</p>`}
${table(
  ['Page', 'Why it is not stored'],
  findings
    .slice(0, MAX_ROWS)
    .map(
      ({ site, path, text }) =>
        markup`<tr><td>${clip(site + path)}<td>${text ? markup`Another visitor's page lacks <code>${text}</code>` : "Another visitor's page has more in it."}`,
    ),
)}
${table(
  ['Why the origin was asked', 'Requests'],
  reasons.map(
    ([name, total]) =>
      markup`<tr><td>${cacheReasons[name as CacheReason].replaceAll('`', '')}<td>${count(total)}`,
  ),
)}
${table(
  ['Cookie that is not known to be harmless', 'Requests'],
  largest(tally.cookies.entries()).map(
    ([name, total]) => markup`<tr><td>${name || '(no name)'}<td>${count(total)}`,
  ),
)}
</section>`;
}
