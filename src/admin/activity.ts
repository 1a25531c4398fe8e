import { Histogram } from 'prom-client';
import type { AssetCache } from '../assets/cache.js';
import type { Answer, Asked, RequestRecord } from '../proxy/answer.js';
import type { FeatureState, Running } from '../proxy/feature.js';
import type { Monitor, ProxyState } from '../proxy/monitor.js';
import type { Services } from '../proxy/services.js';
import { defaultSite } from '../settings/sites.js';
import { RecentPages } from './recent-pages.js';
import { Totals } from './totals.js';
import { Traffic } from './traffic.js';
import { TrustWatch } from './trust.js';

/** What has happened on one configured site. */
export class SiteActivity {
  readonly recent = new RecentPages();
  readonly trust = new TrustWatch();
  /** Only since its settings last changed, so that advice which was followed is not given again. */
  traffic = new Traffic();

  /** `labels` are empty where the settings have no `sites`. */
  constructor(
    public site: Services,
    public labels: { site?: string },
    readonly totals: Totals,
  ) {}
}

/** All that the admin port knows of the proxy. */
export class Activity implements Monitor {
  sites = new Map<string, SiteActivity>();
  cache: AssetCache | undefined;
  features: readonly FeatureState[] = [];
  purges = 0;

  readonly originTime = new Histogram({
    name: 'hoistway_page_origin_duration_seconds',
    help: "Time to the origin's last byte of a buffered page.",
    buckets: [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30],
    labelNames: ['site'],
    registers: [],
  });
  readonly rewriteTime = new Histogram({
    name: 'hoistway_page_rewrite_duration_seconds',
    help: 'Time that Hoistway adds to a buffered page, with any wait for stylesheets.',
    buckets: [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5],
    labelNames: ['site'],
    registers: [],
  });

  get running(): Running[] {
    return this.features.flatMap(({ running }) => running ?? []);
  }

  watch({ cache, features, sites }: ProxyState): void {
    Object.assign(this, { cache, features });
    const old = this.sites;
    this.sites = new Map();
    const histograms = [this.originTime, this.rewriteTime];
    // The first entry of `sites` gives the top level a label, and the last takes it away.
    const isRelabelled = old.size > 1 !== sites.length > 1;
    const names = new Set(sites.map(({ name }) => name));
    for (const [name, { labels }] of old) {
      const isGone = !names.has(name);
      if (isGone || isRelabelled) for (const histogram of histograms) histogram.remove(labels);
    }
    for (const site of sites) {
      const labels = sites.length > 1 ? { site: site.name } : {};
      const known = old.get(site.name);
      if (!known || isRelabelled) for (const histogram of histograms) histogram.zero(labels);
      const own = known ?? new SiteActivity(site, labels, new Totals(features));
      if (own.site.id !== site.id) own.traffic = new Traffic();
      this.sites.set(site.name, Object.assign(own, { site, labels }));
    }
  }

  record(request: RequestRecord, asked: Asked, answer: Answer | undefined): void {
    // A reload may have taken its site away.
    const { totals, recent, trust, traffic, labels, site } =
      this.sites.get(request.site) ?? this.sites.get(defaultSite)!;
    totals.add(request);
    recent.add(request);
    if (answer) traffic.note(asked, answer);
    const { page } = request;
    if (!page) return;
    if (site.settings.move.trust.length > 0) trust.add(page.scripts);
    if (page.originMs !== undefined) this.originTime.observe(labels, page.originMs / 1000);
    this.rewriteTime.observe(labels, page.rewriteMs / 1000);
  }
}
