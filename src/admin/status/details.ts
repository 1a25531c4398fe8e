/** All that is known of one site beyond its state, in sections that are folded. */
import type { AssetCache, CachedFile } from '../../assets/cache.js';
import { countBlockers, describeBlockers } from '../../display/blockers.js';
import { folded, markup, type Markup, table } from '../../display/markup.js';
import { scriptTable, sheetTable } from '../../display/sheet-table.js';
import { clip, count, duration, sheetAddress, size } from '../../display/wording.js';
import { pageReasons } from '../../reasons.js';
import type { Activity, SiteActivity } from '../activity.js';
import { MAX_PAGES, type RecentPage } from '../recent-pages.js';

const MAX_CACHED = 200;

export function detailsOf(shown: SiteActivity, activity: Activity): Markup {
  const { cache, running } = activity;
  const { recent, site } = shown;
  const panels = (isFirst: boolean): (Markup | undefined)[] =>
    running
      .filter(({ isPanelFirst = false }) => isPanelFirst === isFirst)
      .map((feature) => feature.panel?.(site));
  return markup`${totalsSection(shown, activity)}
${panels(true)}
${pagesSection(recent.list())}
${panels(false)}
${cache && cacheSection(cache, site.settings.cache.maxBytes)}`;
}

function totalsSection({ totals, site }: SiteActivity, { running }: Activity): Markup {
  const figures = running.flatMap((feature) => feature.figure?.(site) ?? []);
  const content = markup`<p class="soft">In front of ${site.settings.origin}</p>
<dl>
${figure('Pages rewritten', count(totals.outcomes.get('rewritten')))}
${figure('Requests skipped', count(totals.outcomes.get('skipped')))}
${figures.map(({ name, value }) => figure(name, value))}
${faults('Origin failures', totals.skips.get('origin-failed'))}
${faults('Rewrite errors', totals.rewriteErrors)}
${figure('Memory', size(process.memoryUsage.rss()))}
</dl>`;
  return folded('totals', 'Totals since the start', content);
}

function pagesSection(pages: RecentPage[]): Markup {
  const content = markup`<p class="soft">${pages.length > 0 ? `The latest view of up to ${MAX_PAGES} pages on this replica, newest first.` : 'None yet. Open a page of the site through Hoistway, then reload this one.'}</p>
${pages.map(pageDetails)}`;
  return folded('pages', 'Recent pages', content);
}

function figure(name: string, value: string | Markup): Markup {
  return markup`<div><dt>${name}</dt><dd>${value}</dd></div>`;
}

function faults(name: string, total = 0): Markup {
  return figure(name, total > 0 ? markup`<span class="bad">${count(total)}</span>` : '0');
}

function pageDetails({ at, request, omitted }: RecentPage): Markup {
  const { path, status, outcome, reason, page } = request;
  const blocking = page ? countBlockers(page) : 0;
  const isCold =
    page && [...page.sheets, ...page.scripts].some((file) => file.reason === 'pending');
  const facts = [
    reason ? `${outcome}: ${reason}` : outcome,
    blocking > 0 && `${count(blocking)} blocking`,
    isCold && 'pending',
    status,
    `${duration(Date.now() - at)} ago`,
  ];
  return markup`<details>
<summary>${page?.site}<b>${path}</b><small>${facts.filter(Boolean).join(' · ')}</small></summary>
${reason && markup`<p>${pageReasons[reason]}</p>`}
${page && markup`<p class="soft">${page.originMs === undefined ? 'It came from the page cache.' : `The origin took ${duration(page.originMs)} and sent ${size(page.originBytes)}.`} Hoistway took ${duration(page.rewriteMs)} and sent ${size(page.sentBytes)}.</p>`}
${page && blocking > 0 && describeBlockers(page).map((line) => markup`<p>${line}</p>`)}
${page && sheetTable(page.sheets, page.site)}
${page && scriptTable(page.scripts, page.site)}
${omitted > 0 && markup`<p class="soft">And ${count(omitted)} more.</p>`}
</details>`;
}

function cacheSection(cache: AssetCache, maxBytes: number): Markup {
  const { size: held, lookups } = cache;
  const rows: Markup[] = [];
  for (const sheet of cache.contents()) if (rows.push(cachedRow(sheet)) === MAX_CACHED) break;
  const content = markup`<p class="soft">${size(held.bytes)} of ${size(maxBytes)}. Entries: ${count(held.entries)}. Lookups: ${count(lookups.hit)} fresh, ${count(lookups.stale)} stale, ${count(lookups.miss)} missed.</p>
${table(['File', 'Size', 'State'], rows)}
${held.entries > rows.length && markup`<p class="soft">And ${count(held.entries - rows.length)} more, used less recently.</p>`}`;
  return folded('cache', 'Cache of sheets and scripts', content);
}

function cachedRow({ url, bytes, freshUntil, why }: CachedFile): Markup {
  const left = freshUntil - Date.now();
  const freshness = left > 0 ? `Fresh for ${duration(left)}.` : 'Stale; checked at its next use.';
  return markup`<tr><td>${clip(sheetAddress(url))}<td>${size(bytes)}<td>${why ?? freshness}`;
}
