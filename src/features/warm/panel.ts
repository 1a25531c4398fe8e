/** Warming's section of the status page. */
import { folded, markup, type Markup, table } from '../../display/markup.js';
import { clip, count, duration } from '../../display/wording.js';
import type { Host } from './host.js';
import type { WarmedSite } from './site.js';
import type { Warmer } from './warmer.js';

export type Warmth = Record<'warm' | 'cold', number>;

/** Each variant of a page counts. Pages that cannot be stored do not. */
export function warmthOf({ filler }: WarmedSite, hosts: Iterable<Host>): Warmth {
  const warmth = { warm: 0, cold: 0 };
  for (const { variant, path } of [...hosts].flatMap((host) => host.items())) {
    const { isWarm, dueAt } = filler.stateOf(variant, path);
    if (isWarm || dueAt < Infinity) warmth[isWarm ? 'warm' : 'cold']++;
  }
  return warmth;
}

export function shareOf({ warm, cold }: Warmth): string {
  return warm + cold === 0 ? 'None yet' : `${Math.floor((100 * warm) / (warm + cold))}%`;
}

const sources = { sitemap: 'The sitemap', links: 'Links', unread: 'Not read yet' };

export function warmingPanel(site: WarmedSite, { pace, isBusy }: Warmer): Markup {
  const { hosts, filler, fetches, settings } = site;
  const rows = [...hosts.values()].map((host) => {
    const warmth = warmthOf(site, [host]);
    return markup`<tr><td>${clip(host.name)}<td>${count(warmth.warm)} of ${count(warmth.warm + warmth.cold)} (${shareOf(warmth)})<td>${host.demand.variants().length}<td>${sources[host.listing.source ?? 'unread']}`;
  });
  const content = markup`<p class="soft">${hosts.size === 0 ? 'It begins once a page has been stored.' : `Fetched: ${count(fetches.stored)} stored, ${count(fetches.refused)} that could not be, ${count(fetches.failed)} failed. It keeps at most ${pace.allowance(settings.share).toFixed(1)} of PHP's workers busy, and is ${isBusy ? 'at work' : 'resting'} now.`}</p>
${pace.backOffMs > 0 && markup`<p class="bad">The origin is slow or failing, so warming rests for ${duration(pace.backOffMs)} between pages.</p>`}
${!filler.hasSpace && markup`<p class="bad">The store is nearly full, so no further page is warmed. Raise pageCache.maxBytes.</p>`}
${table(['Host', 'Warm pages, in all variants', 'Variants', 'Found through'], rows)}`;
  return folded('warm', 'Warming', content);
}
