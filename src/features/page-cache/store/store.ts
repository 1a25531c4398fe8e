/** The stored pages: those in this process's memory, and behind them any that replicas share. */
import { LRUCache } from 'lru-cache';
import type { BaseLogger } from 'pino';
import type { Notes } from '../ahead/offer.js';
import type { FinishedPage } from '../../../proxy/page/finished-pages.js';
import { MiB } from '../../../settings/shapes.js';
import { boundedMap } from '../bounded.js';
import { variantKey, type WantedPage } from '../rules/keys.js';
import { maxAgeMs } from '../rules/policy.js';
import type { CacheReason } from '../rules/reasons.js';
import type { PageCacheSettings } from '../settings.js';
import { CachedPage } from './cached-page.js';
import { Findings } from './findings.js';
import { MemoryStore } from './memory-store.js';
import { covers, type Purge, PurgeLog } from './purges.js';
import type { SharedStore } from './shared-store.js';
import { pack, unpack } from './stored-page.js';

export interface Purged {
  /** How many this process held. */
  pages: number;
  /** False where the shared store could not be told yet. */
  isComplete: boolean;
}

/** As long as WordPress remembers a login. */
const sessionMs = 14 * 24 * 3_600_000;

const ifUsable = (cached: CachedPage | undefined): CachedPage | undefined =>
  cached && Date.now() < cached.page.usableUntil ? cached : undefined;

export class PageStore {
  readonly log = new PurgeLog();
  readonly findings = new Findings();
  private readonly memory: MemoryStore<CachedPage>;
  /** A URL keeps each name that it has once varied by, since only some of its answers may say so. */
  private readonly varies = new LRUCache<string, string[]>({
    maxSize: 2 * MiB,
    sizeCalculation: (names, key) => key.length + names.join().length + 128,
  });
  /** Digests of the sessions that are known to be editors'. */
  private readonly editors = new LRUCache<string, true>({ max: 10_000, ttl: sessionMs });
  private readonly validators = boundedMap<string>(MiB);
  /** An owner's purge may have been of a sheet, so finished pages from before it are checked again. */
  ownerPurgedAt = 0;
  private shared: SharedStore | undefined;
  private purges = 0;
  private sweptAt = 0;

  constructor(private readonly settings: PageCacheSettings) {
    this.memory = new MemoryStore(settings.maxBytes);
  }

  async open(log: Pick<BaseLogger, 'info' | 'warn'>): Promise<void> {
    const { store, storeWaitMs } = this.settings;
    if (store === 'memory') return this.log.add('start', {});
    const { SharedStore } = await import('./shared-store.js');
    const onPurge = (id: string, purge: Purge): void => {
      this.log.add(id, purge);
      this.apply(purge);
    };
    this.shared = new SharedStore(store, storeWaitMs, onPurge, log);
    await this.shared.connect();
  }

  get notes(): Notes | undefined {
    const { shared } = this;
    return (
      shared && {
        read: async (key) => (await shared.get(`note\n${key}`))?.toString(),
        write: (key, text, ms) => shared.set(`note\n${key}`, Buffer.from(text), ms),
      }
    );
  }

  close(): void {
    this.shared?.close();
  }

  get size(): { entries: number; bytes: number } {
    return this.memory.size;
  }

  get isUp(): boolean {
    return this.shared?.isUp ?? true;
  }

  /** Nothing may be served before this is true. */
  catchUp(): boolean | Promise<boolean> {
    return this.shared?.catchUp() ?? true;
  }

  keyOf(wanted: WantedPage): string {
    return variantKey(wanted, this.varyOf(wanted));
  }

  varyOf({ url }: Pick<WantedPage, 'url'>): string[] {
    return this.varies.get(url) ?? [];
  }

  /** Adds names that the origin has sent, tells the other replicas, and gives all that are known. */
  shareVary({ url }: Pick<WantedPage, 'url'>, names: string[]): string[] {
    const vary = this.addVary(url, names);
    if (vary.length > 0) this.shared?.set(url, pack({ vary }), maxAgeMs);
    return vary;
  }

  held(wanted: WantedPage): CachedPage | undefined {
    return ifUsable(this.memory.get(this.keyOf(wanted)));
  }

  /** The same, but it does not count as a use, which would protect the page from eviction. */
  peek(wanted: WantedPage): CachedPage | undefined {
    return ifUsable(this.memory.peek(this.keyOf(wanted)));
  }

  /** Whether a page that nobody has asked for can be added, and push out no other. */
  findSpace(): boolean {
    const hasSpace = (): boolean => this.size.bytes < 0.75 * this.settings.maxBytes;
    const now = Date.now();
    // What a crawl has left behind would otherwise stay for good.
    if (!hasSpace() && now >= this.sweptAt + 60_000) {
      this.sweptAt = now;
      for (const { page, views, overdueAt } of this.memory.values())
        if (now >= (views > 1 ? page.usableUntil : overdueAt)) this.memory.delete(page.key);
    }
    return hasSpace();
  }

  /** Whether this replica now has the named turn to itself, for at most that long. */
  async claim(turn: string, ms: number): Promise<boolean> {
    return (await this.shared?.claim(`turn\n${turn}`, ms)) ?? true;
  }

  /** Ends a claim after that time. */
  release(turn: string, afterMs: number): void {
    this.shared?.set(`turn\n${turn}`, Buffer.from('1'), Math.max(1, afterMs));
  }

  /** A page that another replica has stored, if it was made after that time. */
  async borrow(wanted: WantedPage, after = 0): Promise<CachedPage | undefined> {
    const { shared } = this;
    if (!shared) return undefined;
    const read = async (key: string): Promise<ReturnType<typeof unpack>> => {
      const bytes = await shared.get(key);
      return bytes && unpack(bytes);
    };
    this.addVary(wanted.url, (await read(wanted.url))?.vary ?? []);
    const page = await read(this.keyOf(wanted));
    if (!page || !('key' in page) || page.key !== this.keyOf(wanted)) return undefined;
    if (page.madeAt <= after || page.usableUntil <= Date.now()) return undefined;
    const cached = this.hold(new CachedPage(page));
    return typeof cached === 'string' ? undefined : cached;
  }

  add(cached: CachedPage): CachedPage | CacheReason {
    const held = this.hold(cached);
    if (held === cached) this.share(cached);
    return held;
  }

  /** The stored forms of the pages that a purge covers. */
  coveredBy(purge: Purge): CachedPage[] {
    return this.memory.values().filter(({ page }) => covers(purge, page.place));
  }

  /** Writes the page to the shared store, if there is one. `files` names those of its first rewrite. */
  share({ page, change }: CachedPage, files = page.files): void {
    page.files = files;
    if (change || this.memory.peek(page.key)?.page !== page) return;
    this.shared?.set(page.key, pack(page), page.usableUntil - Date.now());
  }

  keepFinished(cached: CachedPage, key: string, finished: FinishedPage): void {
    cached.finished.set(key, finished);
    if (this.memory.peek(cached.page.key) === cached) this.memory.set(cached.page.key, cached);
  }

  drop({ page }: CachedPage): void {
    if (this.memory.peek(page.key)?.page !== page) return;
    this.memory.delete(page.key);
    this.shared?.delete(page.key);
  }

  async purge(purge: Purge): Promise<Purged> {
    if (purge.isManual) this.ownerPurgedAt = Date.now();
    const pages = this.apply(purge);
    if (this.shared) return { pages, isComplete: await this.shared.purge(purge) };
    this.log.add(String(++this.purges), purge);
    return { pages, isComplete: true };
  }

  /** Whether this replica or another has seen the session do what only an editor can. */
  async isEditor(session: string): Promise<boolean> {
    if (this.editors.has(session)) return true;
    return (await this.shared?.get(`session\n${session}`)) !== undefined;
  }

  noteEditor(session: string): void {
    if (this.editors.has(session)) return;
    this.editors.set(session, true);
    this.shared?.set(`session\n${session}`, Buffer.from('1'), sessionMs);
  }

  /** What any replica last saw of a feed, so that one change outdates the site once. */
  async validatorsOf(feed: string): Promise<string | undefined> {
    return (await this.shared?.get(`feed\n${feed}`))?.toString() ?? this.validators.get(feed);
  }

  noteValidators(feed: string, validators: string): void {
    this.validators.set(feed, validators);
    this.shared?.set(`feed\n${feed}`, Buffer.from(validators), maxAgeMs);
  }

  private addVary(url: string, names: string[]): string[] {
    const vary = [...new Set([...this.varyOf({ url }), ...names])].sort();
    if (vary.length > 0) this.varies.set(url, vary);
    return vary;
  }

  private hold(cached: CachedPage): CachedPage | CacheReason {
    const { key, mark, place } = cached.page;
    const change = this.log.since(mark, place);
    if (change === 'removed') return 'purged';
    if (this.findings.ofPage(place)) return 'differs';
    if (cached.weight > this.settings.maxBytes / 8) return 'too-large';
    cached.change = change;
    const held = this.memory.peek(key);
    // A fetch from before a change may end later than one from after it.
    if (!change || !held || held.change) this.memory.set(key, cached);
    return cached;
  }

  /** Gives the number of pages that it covered. */
  private apply(purge: Purge): number {
    this.findings.apply(purge);
    const covered = this.coveredBy(purge);
    for (const cached of covered) {
      if (!purge.strength) this.memory.delete(cached.page.key);
      else if (cached.change !== 'outdated') cached.change = purge.strength;
    }
    return covered.length;
  }
}
