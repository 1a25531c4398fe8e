/** The status page's list of configured sites. */

import type { Markup } from '../display/markup.js';
import { markup, table } from '../display/markup.js';
import { count } from '../display/wording.js';
import type { WatchedSite } from '../proxy/monitor.js';
import { SiteActivity } from './activity.js';
import { hitRate } from '../features/page-cache/panel.js';

export const titleOf = ({ hosts }: WatchedSite): string => hosts.join(', ') || 'All other hosts';

export function siteTable(sites: SiteActivity[]): Markup {
  const rows = sites.map(({ site, totals, trust }) => {
    const { origin, move } = site.settings;
    const isDoubted = trust.warnings(move.trust).length > 0;
    return markup`<tr><td><a href="?site=${encodeURIComponent(site.name)}">${titleOf(site)}</a><small>${origin}${isDoubted && markup` · <span class="bad">see its trusted scripts</span>`}</small>
<td data-name="Rewritten">${count(totals.outcomes.get('rewritten'))}<td data-name="Hit rate">${site.pages ? hitRate(site.pages) : 'Off'}<td data-name="Origin failures">${count(totals.skips.get('origin-failed'))}`;
  });
  return markup`<section id="sites" class="sites">${table(['Site', 'Pages rewritten', 'Page cache hit rate', 'Origin failures'], rows)}</section>`;
}
