/** The totals of the sites that the status page lists. */
import { folded, type Markup, markup, table } from '../../display/markup.js';
import { count } from '../../display/wording.js';
import type { Activity, SiteActivity } from '../activity.js';
import { titleOf } from './state.js';

export function siteTable(sites: SiteActivity[], activity: Activity): Markup {
  const shown = activity.features.filter(({ feature }) => feature.column);
  const rows = sites.map(({ site, totals }) => {
    const cells = shown.map(
      ({ feature, running }) =>
        markup`<td data-name="${feature.column?.label}">${running?.figure?.(site)?.value ?? 'Off'}`,
    );
    return markup`<tr><td><a href="?site=${encodeURIComponent(site.name)}">${site.hosts.join(', ') || titleOf(site, activity)}</a><small>${site.settings.origin}</small>
<td data-name="Rewritten">${count(totals.outcomes.get('rewritten'))}${cells}<td data-name="Origin failures">${count(totals.skips.get('origin-failed'))}`;
  });
  const own = shown.map(({ feature }) => feature.column!.heading);
  const content = markup`<div class="sites">${table(['Site', 'Pages rewritten', ...own, 'Origin failures'], rows)}</div>`;
  return folded('sites', 'Totals since the start', content);
}
