/** Gives each request the services of its configured site. A request keeps those that it began with. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import proxyAddr from '@fastify/proxy-addr';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { AssetCache } from '../../assets/cache.js';
import { Pace } from '../../http/codings/pace.js';
import type { SiteSettings } from '../../rewrite/settings.js';
import { HostIndex } from '../../settings/host-index.js';
import { settingsOfSite, type WithSites } from '../../settings/sites.js';
import { readArrival } from '../arrival.js';
import { Exchange } from '../exchange.js';
import type { Feature } from '../feature.js';
import { readTarget } from '../forward/address.js';
import { RedirectLoops } from '../forward/redirect-loop.js';
import { acceptWebSockets } from '../forward/websocket.js';
import type { Hooks } from '../hooks/types.js';
import type { Monitor } from '../monitor.js';
import { Budget } from '../page/budget.js';
import { RepeatedPages } from '../page/repeated-pages.js';
import { handleRequest } from '../request.js';
import { type Log, type ProcessServices, type Services, servicesFor } from '../services.js';
import { Features, type SiteFeatures } from './features.js';
import { fileReader } from './files.js';
import { Origins } from './origins.js';

interface Setup {
  features: readonly Feature[];
  hooks: Hooks;
  log: Log;
  monitor: Monitor | undefined;
}

interface ServedSite extends Pick<SiteFeatures, 'features' | 'routes'> {
  services: Services;
}

/** So many sites are built before visitors' requests get their turn. */
const sitesPerTurn = 16;

export class Router {
  readonly features: Features;
  private readonly origins = new Origins();
  private readonly shared: ProcessServices;
  /** The top level is last, and takes any host. */
  private sites: ServedSite[] = [];
  private byHost = new HostIndex<ServedSite>();

  constructor(
    app: FastifyInstance,
    settings: SiteSettings,
    private readonly setup: Setup,
  ) {
    const { log, monitor } = setup;
    this.features = new Features(setup.features, log);
    this.shared = {
      log,
      record: monitor?.record.bind(monitor),
      isWebSocket: acceptWebSockets(app),
      loops: new RedirectLoops(log),
      cache: new AssetCache(settings, log),
      budget: new Budget(settings),
      pace: new Pace(),
      repeatedPages: new RepeatedPages(),
    };
  }

  handle(request: FastifyRequest, reply: FastifyReply): void {
    const { sites } = this;
    // Never X-Forwarded-Host, which a cache in front may pass on without making it part of its key.
    const host =
      sites.length > 1 && (readTarget(request.originalUrl).host ?? request.raw.headers.host);
    const site = (host && this.byHost.matching(host)[0]) || sites.at(-1)!;
    const { budget, settings, trusts } = site.services;
    const exchange = new Exchange(request, reply, budget);
    if (request.method !== 'GET' && request.method !== 'HEAD')
      exchange.once('end', () => this.tellOfWrite(site));
    void handleRequest(Object.assign(readArrival(exchange, settings, trusts), site));
  }

  /** One call at a time. Where it throws, the settings that were there stay. */
  async load(top: WithSites<SiteSettings>): Promise<void> {
    const { hooks, monitor } = this.setup;
    const entries = [...(top.sites ?? []), undefined];
    const all = entries.map((entry) => settingsOfSite(top, entry));
    await this.features.prepare(top, all);

    const trusts = proxyAddr.compile(top.trustedProxies);
    const previous = this.sites.map(({ services }) => services);
    const byName = new Map(previous.map((site) => [site.name, site]));
    const filesOf = fileReader(hooks, this.setup.log);
    const next: ServedSite[] = [];
    const byHost = new HostIndex<ServedSite>();
    for (const [index, settings] of all.entries()) {
      if ((index + 1) % sitesPerTurn === 0) await nextTurn();
      const { features, routes, ...added } = await this.features.of(settings);
      const files = await filesOf(settings);
      const origin = await this.origins.for(settings, files.certificates);
      const hosts = entries[index]?.hosts ?? [];
      const given = { ...this.shared, ...added, hosts, settings, origin, trusts };
      const site = { features, routes, services: servicesFor(given, files, byName) };
      for (const feature of this.features.running) feature.prepareSite?.(site.services);
      next.push(site);
      byHost.add(hosts, site);
    }

    this.sites = next;
    this.byHost = byHost;
    const sites = next.map(({ services }) => services);
    const told = this.features.running.map(async (one) => one.onSites?.(sites, previous));
    // These are copies, because a later load may start a feature and then fail.
    const features = this.features.states.map((state) => ({ ...state }));
    monitor?.watch({ cache: this.shared.cache, features, sites });
    await Promise.all(told);
  }

  async close(): Promise<void> {
    this.shared.cache.close();
    for (const feature of this.features.running) await feature.close?.();
    await this.origins.close();
  }

  /** A reload may have started a feature while the request was changing a page. */
  private tellOfWrite({ features, services }: ServedSite): void {
    for (const feature of this.sites.at(-1)!.features)
      if (!features.includes(feature)) feature.onUnseenWrite?.(services);
  }
}
