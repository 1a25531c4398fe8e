/** The stored pages: those in this process's memory, and behind them any that replicas share. */
import { LRUCache } from 'lru-cache';
import type { BaseLogger } from 'pino';
import type { Headers } from '../../../http/headers.js';
import { type FinishedPage, FinishedPages } from '../../../proxy/page/finished-pages.js';
import { variantKey, type WantedPage } from '../rules/keys.js';
import { maxAgeMs } from '../rules/policy.js';
import type { CacheReason } from '../rules/reasons.js';
import type { PageCacheSettings } from '../settings.js';
import { MemoryStore } from './memory-store.js';
import { covers, type Place, type Purge, PurgeLog } from './purges.js';
import type { SharedStore } from './shared-store.js';
import { pack, type StoredPage, unpack } from './stored-page.js';

/** A page in memory, with what has been made of it for visitors. */
export class CachedPage {
  readonly finished = new FinishedPages();
  /** When the origin last failed to refresh it. */
  failedAt = 0;

  /** `fetchedWith` are the headers of the request that fetched it, which no other replica is told. */
  constructor(
    readonly page: StoredPage,
    readonly fetchedWith?: Headers,
  ) {}

  get weight(): number {
    const { key, gzipped, headers } = this.page;
    const own = 2048 + 2 * (key.length + JSON.stringify([headers, this.fetchedWith]).length);
    return own + gzipped.length + this.finished.weight;
  }
}

export interface Purged {
  /** How many this process held. */
  pages: number;
  /** False where the shared store could not be told yet. */
  isComplete: boolean;
}

export type Finding = Place & { text: string };

const findingMs = 24 * 3_600_000;
/** As long as WordPress remembers a login. */
const sessionMs = 14 * 24 * 3_600_000;
const nameOf = ({ entry, site, path }: Place): string => `${entry} ${site}${path}`;

export class PageStore {
  readonly log = new PurgeLog();
  /** The pages that differ by visitor. */
  readonly findings = new LRUCache<string, Finding>({
    maxSize: 2 * 1024 * 1024,
    sizeCalculation: ({ text }, key) => 2 * key.length + text.length + 128,
    ttl: findingMs,
  });
  private readonly memory: MemoryStore<CachedPage>;
  private readonly varies = new LRUCache<string, string[]>({
    maxSize: 2 * 1024 * 1024,
    sizeCalculation: (names, key) => key.length + names.join().length + 128,
  });
  /** Digests of the sessions that are known to be editors'. */
  private readonly editors = new LRUCache<string, true>({ max: 10_000, ttl: sessionMs });
  /** An owner's purge may have been of a sheet, so finished pages from before it are checked again. */
  ownerPurgedAt = 0;
  private shared: SharedStore | undefined;
  private purges = 0;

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
    return variantKey(wanted, this.varies.get(wanted.key) ?? []);
  }

  held(wanted: WantedPage): CachedPage | undefined {
    const cached = this.memory.get(this.keyOf(wanted));
    return cached && Date.now() < cached.page.usableUntil ? cached : undefined;
  }

  /** A page that another replica has stored, if it was made after that time. */
  async borrow(wanted: WantedPage, after = 0): Promise<CachedPage | undefined> {
    const read = async (key: string): Promise<ReturnType<typeof unpack>> => {
      const bytes = await this.shared?.get(key);
      return bytes && unpack(bytes);
    };
    let page = await read(wanted.key);
    if (page && !('key' in page)) page = await read(variantKey(wanted, page.vary));
    if (!page || !('key' in page) || page.key !== variantKey(wanted, page.vary)) return undefined;
    if (page.madeAt <= after || page.usableUntil <= Date.now()) return undefined;
    const cached = this.hold(wanted, new CachedPage(page));
    return typeof cached === 'string' ? undefined : cached;
  }

  add(wanted: WantedPage, page: StoredPage, fetchedWith: Headers): CachedPage | CacheReason {
    const cached = this.hold(wanted, new CachedPage(page, fetchedWith));
    if (typeof cached === 'string') return cached;
    if (page.key !== wanted.key) this.shared?.set(wanted.key, pack({ vary: page.vary }), maxAgeMs);
    this.share(cached);
    return cached;
  }

  /** Writes the page to the shared store, if there is one. `files` names those of its first rewrite. */
  share({ page }: CachedPage, files = page.files): void {
    page.files = files;
    if (this.memory.peek(page.key)?.page !== page) return;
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

  differs(place: Place): boolean {
    return this.findings.has(nameOf(place));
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

  private hold(wanted: WantedPage, cached: CachedPage): CachedPage | CacheReason {
    const { key, vary, mark, place } = cached.page;
    if (this.log.outdates(mark, place)) return 'purged';
    if (this.differs(place)) return 'differs';
    if (cached.weight > this.settings.maxBytes / 8) return 'too-large';
    if (vary.length > 0) this.varies.set(wanted.key, vary);
    else this.varies.delete(wanted.key);
    // The plain key may hold a page from before the origin began to send Vary.
    if (key !== wanted.key) this.memory.delete(wanted.key);
    this.memory.set(key, cached);
    return cached;
  }

  private apply(purge: Purge): number {
    const { entry, site = '', path = '', differs: text } = purge;
    const place = { entry, site, path };
    if (text !== undefined) this.findings.set(nameOf(place), { ...place, text });
    if (purge.isManual) {
      for (const [name, finding] of [...this.findings.entries()])
        if (covers(purge, finding)) this.findings.delete(name);
    }
    return this.memory.deleteAll(({ page }) => covers(purge, page.place));
  }
}
