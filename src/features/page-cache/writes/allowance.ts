/**
 * Purges that anyone could cause. A site gets a few at once and then one a minute, so that nobody
 * can keep the store empty. One that is refused is made when the next is due.
 */
import { LRUCache } from 'lru-cache';

const burst = 10;
const intervalMs = 60_000;

export class Allowance {
  /** By site: when the allowance will be whole again. With `max`, every reload would allocate all of it. */
  private readonly wholeAt = new LRUCache<string, number>({
    maxSize: 10_000,
    sizeCalculation: () => 1,
  });
  private readonly postponed = new Map<string, NodeJS.Timeout>();

  constructor(private readonly purge: (site: string) => Promise<unknown>) {}

  /** Whether it was purged now. */
  async spend(site: string): Promise<boolean> {
    const now = Date.now();
    const wholeAt = Math.max(now, this.wholeAt.get(site) ?? 0) + intervalMs;
    const waitMs = wholeAt - now - burst * intervalMs;
    if (waitMs > 0) {
      if (!this.postponed.has(site)) {
        const later = (): void => void (this.postponed.delete(site) && this.spend(site));
        this.postponed.set(site, setTimeout(later, waitMs).unref());
      }
      return false;
    }
    this.wholeAt.set(site, wholeAt);
    await this.purge(site);
    return true;
  }

  /** What was postponed is done now, since other replicas go on. */
  async close(): Promise<void> {
    for (const timer of this.postponed.values()) clearTimeout(timer);
    const sites = [...this.postponed.keys()];
    this.postponed.clear();
    await Promise.all(sites.map(this.purge));
  }
}
