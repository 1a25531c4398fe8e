/** The one loop that warms all hosts on an origin. It asks the origin only in its turn, and then rests. */
import { setTimeout as sleep } from 'node:timers/promises';
import { maxSitemapBytes, onSite } from '../../http/sitemap.js';
import type { Read, Spent, Variant } from '../page-cache/public.js';
import type { Finisher } from './finisher.js';
import type { Host, Item } from './host.js';
import { Pace } from './pace.js';
import type { WarmedSite } from './site.js';

const pollMs = 100;
const maxRedirects = 3;
/** A named host's guessed variants count for so many views, and give way to those that visitors ask for. */
const guessedViews = 0.5;

const pause = (ms: number): Promise<void> => sleep(ms, undefined, { ref: false });

export class Warmer {
  readonly pace = new Pace();
  /** It has a page or a sitemap in hand. */
  isBusy = false;

  /** It ends once it has no `sites`. */
  constructor(
    private readonly finisher: Finisher,
    public sites: WarmedSite[],
  ) {}

  async run(): Promise<void> {
    while (this.sites.length > 0) {
      const next = Date.now() < this.pace.resumesAt ? undefined : this.next();
      this.isBusy = next !== undefined;
      if (!next) {
        const restMs = this.pace.resumesAt - Date.now();
        await pause(restMs > 0 ? Math.min(restMs, pollMs) : pollMs);
        continue;
      }
      const { site, host, need } = next;
      try {
        await (need === 'list' ? this.list(site, host) : this.warm(site, host));
      } catch (err) {
        site.services.log.error({ err, host: host.name }, 'warming failed');
      }
      // Visitors' requests get the processor between two pages.
      await pause(1);
    }
  }

  /** Hosts take turns, and one with more views has more of them. */
  private next(): { site: WarmedSite; host: Host; need: 'pages' | 'list' } | undefined {
    let best: ReturnType<Warmer['next']>;
    for (const site of this.sites) {
      for (const host of site.hosts.values()) {
        const need = host.need();
        if (!need) continue;
        host.credit += Math.sqrt(1 + host.demand.views);
        if (!best || host.credit > best.host.credit) best = { site, host, need };
      }
    }
    if (best) best.host.credit = 0;
    return best;
  }

  private async warm(site: WarmedSite, host: Host): Promise<void> {
    const { filler, settings } = site;
    const width = this.pace.width(settings.share, host.due);
    const items = Array.from({ length: width }, () => host.take() ?? []).flat();
    const stillDue = async (some: Item[]): Promise<Item[]> => {
      const isDue = ({ variant, path }: Item): boolean => {
        const { dueAt, isHeld } = filler.stateOf(variant, path);
        return dueAt <= Date.now() && (isHeld || filler.hasSpace);
      };
      for (const { variant, path } of some.filter(isDue)) await filler.borrow(variant, path);
      return some.filter(isDue);
    };

    if ((await stillDue(items)).length > 0) {
      if (!(await filler.claim())) {
        host.putBack(items);
        return pause(pollMs);
      }
      // The replica whose turn has just ended may have stored them.
      const fills = (await stillDue(items)).map(async (item) => {
        const filled = await filler.fill(item.variant, item.path);
        // A page that is known to be broken says nothing of the origin.
        const hasFailed = filled.hasFailed && !host.hasFailedOn(item.path);
        host.noteFilled(item, filled);
        if (filled.ms > 0) site.fetches[filled.result]++;
        return { ms: filled.ms, hasFailed };
      });
      this.rest(site, await Promise.all(fills), true);
    }
    const started = performance.now();
    for (const item of items) await this.finisher.finish(site, host, item);
    this.pace.restAfterFiles(performance.now() - started, settings.share);
  }

  private async list(site: WarmedSite, host: Host): Promise<void> {
    try {
      if (host.isNamed && host.demand.variants().length === 0) await this.guessVariants(site, host);
      const [{ variant } = {}] = host.demand.variants();
      if (!variant) return void site.hosts.delete(host.name);
      const read = (url: URL): Promise<Buffer | undefined> => this.follow(site, variant, url);
      host.noteListed(await host.listing.update(variant.home, read));
    } catch (err) {
      site.services.log.debug({ err, host: host.name }, 'the sitemap was not read');
      host.noteListed('unread');
    }
  }

  /** No visitor has shown the scheme yet. A site on HTTPS redirects there, or has it in its links. */
  private async guessVariants(site: WarmedSite, host: Host): Promise<void> {
    const [plain, secure] = [`http://${host.name}/`, `https://${host.name}/`];
    const [asker] = site.filler.newcomersAt(new URL(plain)).values();
    const { body, location = '' } = await this.read(site, asker!, '/');
    const mentions = (home: string): number => `${location} ${String(body)}`.split(home).length;
    const home = new URL(mentions(secure) > mentions(plain) ? secure : plain);
    for (const [name, variant] of site.filler.newcomersAt(home))
      host.demand.add(name, variant, guessedViews);
  }

  private async follow(
    site: WarmedSite,
    variant: Variant,
    first: URL,
  ): Promise<Buffer | undefined> {
    let url: URL | undefined = first;
    for (let redirects = 0; url && redirects <= maxRedirects; redirects++) {
      const { body, location } = await this.read(site, variant, url.pathname + url.search);
      if (body || !location) return body;
      url = onSite(URL.parse(location, url.href)?.href ?? '', variant.home);
    }
    return undefined;
  }

  /** Throws where the origin is in trouble, so that a sitemap is not taken to be missing. */
  private async read(site: WarmedSite, variant: Variant, target: string): Promise<Read> {
    const isOver = (): boolean => !this.sites.includes(site);
    while (!isOver() && (Date.now() < this.pace.resumesAt || !(await site.filler.claim())))
      await pause(pollMs);
    if (isOver()) throw new Error('The settings have changed');
    const read = await site.filler.read(variant, target, maxSitemapBytes);
    this.rest(site, [read], false);
    if (read.hasFailed) throw new Error(`The origin failed on ${target}`);
    return read;
  }

  private rest({ filler, settings }: WarmedSite, requests: Spent[], arePages: boolean): void {
    filler.release(this.pace.restAfter(requests, settings.share, arePages));
  }
}
