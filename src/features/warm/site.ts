/** The hosts of one configured site that are warmed. Anyone can make up a `Host`, so they are few. */
import { LRUCache } from 'lru-cache';
import { memoized } from '../../memoized.js';
import type { Services } from '../../proxy/services.js';
import { HostIndex } from '../../settings/host-index.js';
import type { Filled, Filling, Variant, View } from '../page-cache/public.js';
import { Host } from './host.js';
import { settings } from './settings.js';

/** Besides those that the settings name. */
const maxHosts = 10;

export class WarmedSite {
  readonly settings;
  readonly hosts = new Map<string, Host>();
  readonly fetches: Record<Filled['result'], number> = { stored: 0, refused: 0, failed: 0 };
  /** The views of hosts that have no place yet. */
  private readonly waiting = new LRUCache<string, number>({
    maxSize: 64 * 1024,
    sizeCalculation: (_views, name) => name.length + 64,
  });

  constructor(
    readonly services: Services,
    readonly filler: Filling,
  ) {
    this.settings = settings.of(services.settings);
    filler.onView = (view, variantOf) => this.noteView(view, variantOf);
  }

  /** These hosts are warmed from now on, with or without visitors. */
  name(names: string[]): void {
    for (const host of this.hosts.values()) host.isNamed = names.includes(host.name);
    for (const name of names) if (!this.hosts.has(name)) this.add(name).isNamed = true;
  }

  private noteView(view: View, variantOf: () => Variant): void {
    (this.hosts.get(view.host) ?? this.admit(view.host))?.noteView(view, variantOf);
  }

  /** Once there are enough, a host has to have had twice the views of the one whose place it takes. */
  private admit(name: string): Host | undefined {
    const views = (this.waiting.get(name) ?? 0) + 1;
    const unnamed = [...this.hosts.values()].filter(({ isNamed }) => !isNamed);
    if (unnamed.length >= maxHosts) {
      const weakest = unnamed.reduce((a, b) => (b.demand.views < a.demand.views ? b : a));
      if (views <= 2 * weakest.demand.views) return void this.waiting.set(name, views);
      this.hosts.delete(weakest.name);
    }
    this.waiting.delete(name);
    const host = this.add(name);
    host.demand.views = views - 1;
    return host;
  }

  private add(name: string): Host {
    const host = new Host(name, this.filler, this.settings.maxPages);
    this.hosts.set(name, host);
    return host;
  }
}

/** Gives the names in a site's own settings, of which it is the one among `all` to serve each. */
export function namedHostsAmong(all: Services[]): (site: Services) => string[] {
  const servers = new HostIndex<Services>();
  for (const site of all) servers.add(site.hosts, site);
  const serverOf = memoized((name: string) => servers.matching(name)[0] ?? all.at(-1));
  return (site) => {
    const names = [...site.hosts, ...settings.of(site.settings).hosts];
    return [...new Set(names)].filter((name) => !name.includes('*') && serverOf(name) === site);
  };
}
