/** Makes a stored page ready for its first view: its files are read, and its first images ordered. */
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { Others } from '../../proxy/feature.js';
import type { ImagesOffer } from '../images/public.js';
import { settings as images } from '../images/settings.js';
import type { Host, Item } from './host.js';
import { firstImagesIn, linksIn } from './page-parts.js';
import type { WarmedSite } from './site.js';

/** The waits for a page's files, after which the page is left as it is. */
const waitsMs = [100, 300, 1000, 2000];

export class Finisher {
  /** An image that has been ordered is not read again each time that its pages are. */
  private readonly ordered = new LRUCache<string, true>({
    maxSize: 2 * 1024 * 1024,
    sizeCalculation: (_is, url) => url.length + 64,
    ttl: 6 * 3_600_000,
  });

  constructor(private readonly others: Others) {}

  async finish({ filler, services }: WarmedSite, host: Host, item: Item): Promise<void> {
    const { variant, path } = item;
    const { isWarm, isFinished } = filler.stateOf(variant, path);
    if (!isWarm || isFinished) return;
    let html = await filler.finish(variant, path);
    for (const ms of waitsMs) {
      if (html || !filler.stateOf(variant, path).isHeld) break;
      await sleep(ms, undefined, { ref: false });
      html = await filler.finish(variant, path);
    }
    if (!html) return;

    const page = new URL(variant.home.origin + path);
    const { listing } = host;
    if (listing.source === 'links' && listing.addLinks(variant.home, linksIn(html, page)))
      host.planAgain();
    if (!images.of(services.settings).enabled) return;
    const converter = this.others(images) as ImagesOffer;
    for (const url of firstImagesIn(html, page, variant.isPhone)) {
      if (this.ordered.has(url.href)) continue;
      const site = { url, headers: variant.siteHeaders };
      const isOrdered = await converter.convertAhead(services, site).catch(() => false);
      if (isOrdered) this.ordered.set(url.href, true);
    }
  }
}
