/** The page cache's section of the status page. */
import { folded, markup, type Markup, table } from '../../display/markup.js';
import { clip, count, size } from '../../display/wording.js';
import type { Context } from './context.js';
import { mayBeLogin, notToBeIgnored } from './cookies/remedies.js';
import { type CacheReason, cacheReasons } from './rules/reasons.js';
import type { Finding } from './store/findings.js';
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

/** What was found, and what the owner can do about it. */
function describeFinding({ site, path, text, visitor, query }: Finding): Markup {
  const [who, remedy] = query
    ? [
        `with ${query.names.join(', ')} in the URL`,
        'List the parameter in pageCache.readParameters.',
      ]
    : visitor
      ? [
          'for a visitor who had sent a query or a form',
          "That visitor now gets the origin's pages.",
        ]
      : ['for another visitor', 'Name what picks the variant in pageCache.variantHeaders.'];
  return markup`<p><b>${clip(site + path)}</b> differs ${clip(who)}${text && markup`, at <code>${text}</code>`}. ${remedy}</p>`;
}

export function storedPagesPanel({ tally, store, services, settings }: Context): Markup {
  const { lookups, purges, checks } = tally;
  const reasons = largest(Object.entries(tally.reasons).filter(([name]) => name !== 'not-a-page'));
  const given = [...tally.givenCookies.entries()].sort(([, a], [, b]) => b.count - a.count);
  const content = markup`${!store.isUp && markup`<p class="bad">The shared store does not answer, so the origin is asked for every page.</p>`}
<p class="soft">${count(store.size.entries)} in ${size(store.size.bytes)} of ${size(settings.maxBytes)}. Lookups: ${count(lookups.hit)} fresh, ${count(lookups.stale)} stale (${count(tally.outdatedViews)} of them outdated), ${count(lookups.miss + lookups.collapsed)} missed, ${count(lookups.bypass)} bypassed. Changes: ${count(purges.editor)} by editors, ${count(purges.visitor)} by orders and visitors' forms, ${count(purges.feed)} seen in the feed, ${count(purges.manual + purges.plugin)} on request. Compared with the origin: ${count(checks.same + checks.differs)}.</p>
${store.findings.ofEntry(services.name).slice(0, MAX_ROWS).map(describeFinding)}
${table(
  ['Cookie that keeps pages from being stored', 'Responses', 'What to do'],
  given
    .slice(0, MAX_ROWS)
    .map(
      ([name, { advice, count: total }]) =>
        markup`<tr><td>${name}${advice.plugin !== undefined && ` (${advice.plugin})`}<td>${count(total)}<td>${mayBeLogin(name) ? notToBeIgnored : advice.remedy}`,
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
  largest([...tally.cookies.entries()].map(([name, sent]) => [name, sent.count])).map(
    ([name, total]) => markup`<tr><td>${name || '(no name)'}<td>${count(total)}`,
  ),
)}`;
  return folded('stored', 'Stored pages', content);
}
