/** Starts each feature when a site first turns it on, and tells which of them a site has. */
import type { Fetcher } from '../../assets/fetch.js';
import { memoized } from '../../memoized.js';
import type { Pass } from '../../rewrite/plan/pass.js';
import type { SiteSettings } from '../../rewrite/settings.js';
import type { Feature, FeatureState, Others, Running } from '../feature.js';
import type { Log } from '../services.js';
import type { Route } from '../visit.js';

export interface SiteFeatures {
  features: Running[];
  /** Those of the running features come first, so a lasting route gets only what they leave. */
  routes: Route[];
  featurePasses: Pass[];
  featureFetchers: Fetcher[];
}

/** Even an `import()` of a module that is loaded asks the loader, which thousands of sites would feel. */
const lastingOf = memoized(async ({ lasting }: Feature) => (await lasting?.())?.route);
const passOf = memoized(async ({ pass }: Feature) => (await pass?.())?.pass);

export class Features {
  readonly states: FeatureState[];
  /** The top level's settings with which each feature was started, by the name of its section. */
  readonly startedWith = new Map<string, SiteSettings>();

  constructor(
    listed: readonly Feature[],
    private readonly log: Log,
  ) {
    this.states = listed.map((feature) => ({ feature }));
  }

  get running(): Running[] {
    return this.states.flatMap(({ running }) => running ?? []);
  }

  private readonly others: Others = (settings) =>
    this.states.find(({ feature }) => feature.settings === settings)?.running;

  /** Throws a `HoistwayError` where a feature cannot run with these settings. */
  async prepare(top: SiteSettings, sites: SiteSettings[]): Promise<void> {
    for (const state of this.states) {
      const { settings, running: load } = state.feature;
      if (!state.running && sites.some((site) => settings.of(site).enabled)) {
        state.running = await (await load()).start(top, this.log, this.others);
        this.startedWith.set(settings.name, top);
      }
      await state.running?.prepare?.(top, sites);
    }
  }

  async of(settings: SiteSettings): Promise<SiteFeatures> {
    const own: SiteFeatures = { features: [], routes: [], featurePasses: [], featureFetchers: [] };
    const lasting: Route[] = [];
    for (const { feature, running } of this.states) {
      const isOn = feature.settings.of(settings).enabled;
      const route = await lastingOf(feature);
      if (route) lasting.push(route);
      if (running && (isOn || running.isForAllSites)) own.features.push(running);
      if (!running || !isOn) continue;
      if (running.route) own.routes.push(running.route.bind(running));
      if (running.fetcherFor) own.featureFetchers.push(running.fetcherFor(settings));
      const pass = running.pass ?? (await passOf(feature));
      if (pass) own.featurePasses.push(pass);
    }
    return { ...own, routes: [...own.routes, ...lasting] };
  }
}
