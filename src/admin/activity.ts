import { Histogram } from 'prom-client';
import { defaultSite } from '../config/sites.js';
import type { Refused, View } from '../features/field/beacon.js';
import { Experiment } from '../features/field/statistics/experiment.js';
import type { Monitor, RequestRecord, Stores, WatchedSite } from '../proxy/monitor.js';
import { FieldMetrics } from '../features/field/metrics.js';
import { RecentPages } from './recent-pages.js';
import { Totals } from './totals.js';
import { TrustWatch } from './trust.js';

/** What has happened on one configured site. */
export class SiteActivity {
  readonly totals = new Totals();
  readonly recent = new RecentPages();
  readonly trust = new TrustWatch();
  /** From when the site first has `field` on. */
  experiment: Experiment | undefined;

  /** `labels` are empty where the settings have no `sites`. */
  constructor(
    public site: WatchedSite,
    public labels: { site?: string },
  ) {}
}

/** All that the admin port knows of the proxy. */
export class Activity implements Monitor {
  sites = new Map<string, SiteActivity>();
  cache: Stores['cache'] | undefined;
  pages: Stores['pages'];
  converter: Stores['converter'];
  purges = 0;
  readonly field = new FieldMetrics();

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

  watch({ cache, pages, converter, sites }: Stores): void {
    Object.assign(this, { cache, pages, converter });
    const old = this.sites;
    this.sites = new Map();
    const histograms = [this.originTime, this.rewriteTime];
    // The first entry of `sites` gives the top level a label, and the last takes it away.
    const isRelabelled = old.size > 1 !== sites.length > 1;
    for (const [name, { labels }] of old) {
      const isGone = sites.every((site) => site.name !== name);
      if (isGone || isRelabelled) for (const histogram of histograms) histogram.remove(labels);
      if (isGone) this.field.close(name);
    }
    for (const site of sites) {
      const labels = sites.length > 1 ? { site: site.name } : {};
      const known = old.get(site.name);
      if (!known || isRelabelled) for (const histogram of histograms) histogram.zero(labels);
      const own = Object.assign(known ?? new SiteActivity(site, labels), { site, labels });
      this.sites.set(site.name, own);
      if (!site.settings.field.enabled || own.experiment) continue;
      own.experiment = new Experiment();
      this.field.open(site.name);
    }
  }

  hear(site: string, view: View | Refused): void {
    const experiment = this.sites.get(site)?.experiment;
    if (!experiment) return;
    this.field.add(site, view);
    if (typeof view === 'object') experiment.add(view);
  }

  record(request: RequestRecord): void {
    // A reload may have taken its site away.
    const { totals, recent, trust, labels, site } =
      this.sites.get(request.site) ?? this.sites.get(defaultSite)!;
    totals.add(request);
    recent.add(request);
    const { page } = request;
    if (!page) return;
    if (site.settings.move.trust.length > 0) trust.add(page.scripts);
    if (page.originMs !== undefined) this.originTime.observe(labels, page.originMs / 1000);
    this.rewriteTime.observe(labels, page.rewriteMs / 1000);
  }
}
