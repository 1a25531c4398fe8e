import { digestOf } from '../../digest.js';
import type { Findings, Seen } from '../../display/findings.js';
import type { Markup } from '../../display/markup.js';
import { LatestCounts } from '../../latest-counts.js';
import type { Answer } from '../../proxy/answer.js';
import type { Figure, Metrics, OwnerPurge, Running } from '../../proxy/feature.js';
import type { Log, Services } from '../../proxy/services.js';
import type { Follower, Result, Visit } from '../../proxy/visit.js';
import type { Notes, PageCacheOffer } from './ahead/offer.js';
import { warnOfUselessCookies } from './cookies/advice.js';
import { cacheFindings } from './findings.js';
import { hitRate, storedPagesPanel } from './panel.js';
import { Scheduler } from './scheduler/scheduler.js';
import { settings } from './settings.js';
import { SiteCache } from './site-cache.js';
import { purgeAskedBy } from './store/purges.js';
import { PageStore } from './store/store.js';
import type { CacheTally } from './tally.js';

export async function start(top: object, log: Log): Promise<Running> {
  const store = new PageStore(settings.of(top));
  await store.open(log);
  return new PageCache(store);
}

class PageCache implements Running, PageCacheOffer {
  /** A site that has it off may have it on again after the next reload, so its edits still purge. */
  readonly isForAllSites = true;
  private readonly byServices = new WeakMap<Services, SiteCache>();
  private readonly schedulers = new WeakMap<Services['origin'], Scheduler>();
  /** The top level is last. */
  sites: SiteCache[] = [];
  private byName = new Map<string, SiteCache>();

  constructor(readonly store: PageStore) {}

  get notes(): Notes | undefined {
    return this.store.notes;
  }

  prepareSite(services: Services): void {
    const old = this.byName.get(services.name);
    const isSame = old?.services.id === services.id && old.services.origin === services.origin;
    this.byServices.set(services, isSame ? old : this.create(services, old?.tally));
  }

  async onSites(sites: Services[], previous: Services[]): Promise<void> {
    const before = this.sites;
    this.sites = sites.map((services) => this.byServices.get(services)!);
    this.byName = new Map(this.sites.map((cache) => [cache.services.name, cache]));
    // Edits to a host that has left an entry no longer purge it, and the host may come back.
    const served = hostsServed(sites);
    for (const [name, hosts] of hostsServed(previous))
      if (hosts !== served.get(name)) void this.store.purge({ entry: name });
    const replaced = before.filter((cache) => this.byName.get(cache.services.name) !== cache);
    // The advice has to rest on views under the new settings. The totals go on.
    for (const { tally } of replaced) tally.latest = new LatestCounts();
    for (const cache of replaced) await cache.close();
  }

  onRequest(visit: Visit): Result<Answer | Follower> {
    return this.byServices.get(visit.services)!.onRequest(visit);
  }

  onUnseenWrite({ name }: Services): void {
    void this.sites.at(-1)!.purge({ entry: name }, 'editor');
  }

  async purge(asked: OwnerPurge): Promise<{ result: object; scope: object }> {
    const scope = purgeAskedBy(asked);
    const cache = (asked.site && this.cacheOf(asked.site)) ?? this.sites.at(-1)!;
    const { pages, isComplete } = await cache.purge({ ...scope, isManual: true }, 'manual');
    return { result: { pages, pending: !isComplete || undefined }, scope };
  }

  metrics({ ofProcess, ofSites }: Metrics): void {
    const { store } = this;
    const tallied = (name: string, help: string, key: Counts, label: string): void =>
      ofSites(`page_cache_${name}_total`, help, (site) => this.cacheOf(site)?.tally[key], label);
    tallied('lookups', 'Requests for pages.', 'lookups', 'result');
    tallied('skips', 'Requests that the store was not used for.', 'reasons', 'reason');
    tallied('purges', 'Purges of stored pages.', 'purges', 'cause');
    tallied('checks', "Hits compared with the origin's answer.", 'checks', 'result');
    const outdated = (site: Services): number | undefined =>
      this.cacheOf(site)?.tally.outdatedViews;
    ofSites('page_cache_outdated_views_total', 'Views that got an outdated page.', outdated);
    const queued = (site: Services): number | undefined => this.cacheOf(site)?.scheduler.queued;
    ofSites('page_cache_queued_fetches', "Fetches that wait for the site's origin.", queued);
    ofProcess('page_cache_entries', 'Pages in memory.', () => store.size.entries);
    ofProcess('page_cache_size_bytes', 'Estimated memory that they hold.', () => store.size.bytes);
    const isUp = (): number => Number(store.isUp);
    ofProcess('page_cache_store_up', '1, or 0 while the shared store does not answer.', isUp);
  }

  findings(site: Services, seen: Seen): Findings | undefined {
    const cache = this.cacheOf(site);
    return cache && cacheFindings(cache, seen);
  }

  figure(site: Services): Figure | undefined {
    const cache = this.cacheOf(site);
    return cache && { name: 'Page cache hit rate', value: hitRate(cache.tally) };
  }

  panel(site: Services): Markup | undefined {
    const cache = this.cacheOf(site);
    return cache && storedPagesPanel(cache);
  }

  async close(): Promise<void> {
    for (const cache of this.sites) await cache.close();
    this.store.close();
  }

  private create(services: Services, tally: CacheTally | undefined): SiteCache {
    const scheduler = this.schedulers.get(services.origin) ?? new Scheduler();
    this.schedulers.set(services.origin, scheduler);
    const cache = new SiteCache(services, this.store, scheduler, tally);
    if (cache.settings.enabled) warnOfUselessCookies(cache.settings, services.log);
    return cache;
  }

  cacheOf(site: Services): SiteCache | undefined {
    return settings.of(site.settings).enabled ? this.byServices.get(site) : undefined;
  }
}

type Counts = keyof Pick<CacheTally, 'lookups' | 'reasons' | 'purges' | 'checks'>;

/** By each site's name, a text that stays the same for as long as it serves the same hosts. */
function hostsServed(sites: Services[]): Map<string, string> {
  let soFar = '';
  return new Map(
    sites.map(({ name, hosts }) => {
      const own = hosts.join();
      soFar = digestOf(`${soFar} ${own}`);
      // A pattern, like the top level, gets the hosts that earlier entries leave.
      return [name, own === '' || own.includes('*') ? soFar : own];
    }),
  );
}
