/** Gives each request the services of its configured site. A request keeps those that it began with. */
import proxyAddr from '@fastify/proxy-addr';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { AssetCache } from '../../assets/cache.js';
import { Pace } from '../../http/codings/pace.js';
import type { Settings } from '../../config/schema.js';
import { defaultSite, hasHost, settingsOfSite } from '../../config/sites.js';
import type { Hooks } from '../hooks/types.js';
import type { Monitor } from '../monitor.js';
import type { ExchangeContext, Log } from '../exchange.js';
import { Exchange } from '../exchange.js';
import { readTarget } from '../forward/address.js';
import { RedirectLoops } from '../forward/redirect-loop.js';
import { acceptWebSockets } from '../forward/websocket.js';
import { Budget } from '../page/budget.js';
import { Repeats } from '../page/repeats.js';
import { handleRequest } from '../request.js';
import type { Common, Services } from '../services.js';
import { servicesFor } from '../services.js';
import type { Kept } from '../../features/page-cache/context.js';
import type { PageCache } from '../../features/page-cache/lookup/site-cache.js';
import { Origins } from './origins.js';

interface Served {
  hosts: string[];
  services: Services;
  pages: PageCache | undefined;
  context: ExchangeContext;
}

/** Equal for as long as the named site serves the same hosts. */
function reachOf(served: Served[], name: string): string | undefined {
  const index = served.findIndex(({ context }) => context.site === name);
  const hosts = served[index]?.hosts.join();
  // A pattern, like the top level, gets what earlier entries leave.
  const isOpen = hosts === '' || hosts?.includes('*');
  return isOpen
    ? served
        .slice(0, index + 1)
        .map((one) => one.hosts)
        .join()
    : hosts;
}

export class Router {
  private readonly origins = new Origins();
  private readonly common: Common;
  private kept: Kept | undefined;
  /** The top level is last, and takes any host. */
  private served: Served[] = [];

  constructor(
    app: FastifyInstance,
    settings: Settings,
    private readonly hooks: Hooks,
    private readonly log: Log,
    private readonly monitor: Monitor | undefined,
  ) {
    this.common = {
      isWebSocket: acceptWebSockets(app),
      loops: new RedirectLoops(log),
      cache: new AssetCache(settings, log),
      budget: new Budget(settings),
      pace: new Pace(),
      repeats: new Repeats(),
      remote: undefined,
      converter: undefined,
    };
  }

  /** Those that the page store was opened with, if it has been. */
  get storeSettings(): Settings['pageCache'] | undefined {
    return this.kept?.store.settings;
  }

  handle(request: FastifyRequest, reply: FastifyReply): void {
    const { served } = this;
    // Never X-Forwarded-Host, which a cache in front may pass on without making it part of its key.
    const host =
      served.length > 1 && (readTarget(request.originalUrl).host ?? request.raw.headers.host);
    const { services, pages, context } =
      (host && served.find(({ hosts }) => hasHost(hosts, host))) || served.at(-1)!;
    // A reload may turn the page cache on while this request is changing a page.
    if (!pages && !/^(GET|HEAD)$/.test(request.method))
      reply.raw.once('close', () => {
        void this.served.at(-1)?.pages?.purge({ entry: context.site }, 'editor');
      });
    handleRequest(new Exchange(request, reply, context), services, pages);
  }

  /** One call at a time. Where it throws, the settings that were there stay. */
  async load(top: Settings): Promise<void> {
    const { common, log, monitor } = this;
    const entries = [...(top.sites ?? []), undefined];
    const sites = entries.map((entry) => ({
      hosts: entry?.hosts ?? [],
      settings: settingsOfSite(top, entry),
    }));
    await this.prepare(
      top,
      sites.map(({ settings }) => settings),
    );

    const trusts = proxyAddr.compile(top.trustedProxies);
    const next: Served[] = [];
    for (const { hosts, settings } of sites) {
      const site = hosts[0] ?? defaultSite;
      const { field, remote } = settings;
      if (field.enabled && field.holdback > 0 && remote.enabled && remote.fonts)
        log.warn({ site }, "held-back views get the origin's links to font services");
      const old = this.served.find(({ context }) => context.site === site);
      const services = await servicesFor(
        settings,
        common,
        await this.origins.for(settings),
        this.hooks,
        log,
      );
      if (services.id === old?.services.id) services.earlyHints = old.services.earlyHints;
      const pages = await this.pagesFor(site, services, old?.pages);
      next.push({
        hosts,
        services,
        pages,
        context: { site, settings, log, trusts, monitor, budget: common.budget },
      });
    }

    const retired = this.served.filter((old) => next.every(({ pages }) => pages !== old.pages));
    // Edits to a host that has left an entry no longer purge it, and the host may come back.
    for (const {
      context: { site },
    } of this.served)
      if (reachOf(this.served, site) !== reachOf(next, site))
        void this.kept?.store.purge({ entry: site });
    this.served = next;
    monitor?.watch({
      ...common,
      pages: next.at(-1)!.pages,
      sites: next.map(({ hosts, context, services: { settings }, pages }) => ({
        name: context.site,
        hosts,
        settings,
        pages: settings.pageCache.enabled ? pages : undefined,
      })),
    });
    for (const { pages } of retired) await pages?.close();
  }

  async close(): Promise<void> {
    const { converter, cache, remote } = this.common;
    for (const { pages } of this.served) await pages?.close();
    this.kept?.store.close();
    converter?.close();
    cache.close();
    await remote?.close();
    await this.origins.close();
  }

  /** A feature's code is loaded when a site first turns it on. */
  private async prepare(top: Settings, sites: Settings[]): Promise<void> {
    const { common, log } = this;
    const encodes = ({ convert }: Settings): boolean =>
      convert.enabled && (convert.formats.length > 0 || convert.resize);
    if (!common.converter && sites.some(encodes)) {
      const converter = new (await import('../../features/images/copies/converter.js')).Converter(
        top.convert,
        log,
      );
      await converter.requireEncoder();
      common.converter = converter;
    }
    if (sites.some(({ remote }) => remote.enabled))
      common.remote ??= new (await import('../../features/remote/running.js')).Remote(log);
    if (sites.some(({ pageCache }) => pageCache.enabled))
      this.kept ??= await (
        await import('../../features/page-cache/context.js')
      ).openKept(top.pageCache, log);
  }

  private async pagesFor(
    site: string,
    services: Services,
    old: PageCache | undefined,
  ): Promise<PageCache | undefined> {
    if (old?.services.id === services.id && old.services.origin === services.origin) return old;
    return (
      this.kept &&
      new (await import('../../features/page-cache/lookup/site-cache.js')).PageCache(
        site,
        services,
        this.log,
        this.kept,
        old?.tally,
      )
    );
  }
}
