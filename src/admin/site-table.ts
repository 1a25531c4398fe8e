/** The status page's list of configured sites. */
import { type Markup, markup, table } from '../display/markup.js';
import { count } from '../display/wording.js';
import type { Services } from '../proxy/services.js';
import type { Activity } from './activity.js';

export const titleOf = ({ hosts }: Services): string => hosts.join(', ') || 'All other hosts';

export function siteTable({ sites, features }: Activity): Markup {
  const shown = features.filter(({ feature }) => feature.column);
  const rows = [...sites.values()].map(({ site, totals, trust }) => {
    const { origin, move } = site.settings;
    const isDoubted = trust.warnings(move.trust).length > 0;
    const cells = shown.map(
      ({ feature, running }) =>
        markup`<td data-name="${feature.column?.label}">${running?.figure?.(site)?.value ?? 'Off'}`,
    );
    return markup`<tr><td><a href="?site=${encodeURIComponent(site.name)}">${titleOf(site)}</a><small>${origin}${isDoubted && markup` · <span class="bad">see its trusted scripts</span>`}</small>
<td data-name="Rewritten">${count(totals.outcomes.get('rewritten'))}${cells}<td data-name="Origin failures">${count(totals.skips.get('origin-failed'))}`;
  });
  const own = shown.map(({ feature }) => feature.column!.heading);
  return markup`<section id="sites" class="sites">${table(['Site', 'Pages rewritten', ...own, 'Origin failures'], rows)}</section>`;
}
