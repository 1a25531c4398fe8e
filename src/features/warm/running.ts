import type { Findings } from '../../display/findings.js';
import type { Markup } from '../../display/markup.js';
import type { Figure, Metrics, Others, Running } from '../../proxy/feature.js';
import type { Services } from '../../proxy/services.js';
import type { PageCacheOffer } from '../page-cache/public.js';
import { lackOfPageCache, settings as pageCache } from '../page-cache/settings.js';
import { Finisher } from './finisher.js';
import { shareOf, warmingPanel, type Warmth, warmthOf } from './panel.js';
import { settings } from './settings.js';
import { namedHostsAmong, WarmedSite } from './site.js';
import { Warmer } from './warmer.js';

export const start = (_top: unknown, _log: unknown, others: Others): Running => new Warm(others);

class Warm implements Running {
  /** By the site's name, and by the address of its origin. */
  private sites = new Map<string, WarmedSite>();
  private readonly warmers = new Map<string, Warmer>();
  private readonly finisher: Finisher;

  constructor(private readonly others: Others) {
    this.finisher = new Finisher(others);
  }

  onSites(all: Services[]): void {
    const before = this.sites;
    this.sites = new Map();
    const namedHostsOf = namedHostsAmong(all);
    for (const services of all) {
      const { name, log } = services;
      const lack = lackOfPageCache(settings, services.settings);
      if (lack) log.warn({ site: name }, lack);
      if (lack || !settings.of(services.settings).enabled) continue;
      const { filler } = (this.others(pageCache) as PageCacheOffer).cacheOf(services)!;
      const old = before.get(name);
      const site = old?.filler === filler ? old : new WarmedSite(services, filler);
      site.name(namedHostsOf(services));
      this.sites.set(name, site);
    }
    this.assignSites();
  }

  metrics({ ofSites }: Metrics): void {
    const fetches = (site: Services): Record<string, number> | undefined =>
      this.sites.get(site.name)?.fetches;
    ofSites('warm_fetches_total', 'Pages that warming has asked for.', fetches, 'result');
    const help = 'The pages that warming knows, in all their variants.';
    ofSites('warm_pages', help, (site) => this.warmthOf(site), 'state');
  }

  findings(site: Services): Findings | undefined {
    const lack = lackOfPageCache(settings, site.settings);
    return lack ? { warnings: [lack] } : undefined;
  }

  figure(site: Services): Figure | undefined {
    const warmth = this.warmthOf(site);
    return warmth && { name: 'Pages that are warm', value: shareOf(warmth) };
  }

  panel(services: Services): Markup | undefined {
    const site = this.sites.get(services.name);
    return site && warmingPanel(site, this.warmers.get(services.settings.origin)!);
  }

  close(): void {
    this.sites.clear();
    this.assignSites();
  }

  private warmthOf({ name }: Services): Warmth | undefined {
    const site = this.sites.get(name);
    return site && warmthOf(site, site.hosts.values());
  }

  /** Gives each origin's sites to its warmer. A new warmer starts, and one with no sites ends. */
  private assignSites(): void {
    const byOrigin = new Map<string, WarmedSite[]>();
    for (const site of this.sites.values()) {
      const { origin } = site.services.settings;
      if (!byOrigin.has(origin)) byOrigin.set(origin, []);
      byOrigin.get(origin)!.push(site);
    }
    for (const [origin, warmer] of this.warmers) {
      warmer.sites = byOrigin.get(origin) ?? [];
      if (warmer.sites.length === 0) this.warmers.delete(origin);
    }
    for (const [origin, sites] of byOrigin) {
      if (this.warmers.has(origin)) continue;
      const warmer = new Warmer(this.finisher, sites);
      this.warmers.set(origin, warmer);
      void warmer.run();
    }
  }
}
