/** The stored pages: those in this process's memory, and behind them any that replicas share. */
import { LRUCache } from 'lru-cache';
import type { BaseLogger } from 'pino';
import type { Headers } from '../../../http/headers.js';
import type { PageCacheSettings } from '../settings.js';
import { variantKey, type Wanted } from '../rules/keys.js';
import { maxAgeMs } from '../rules/policy.js';
import { covers, type Place, type Purge, PurgeLog } from './purges.js';
import type { CacheReason } from '../rules/reasons.js';
import type { Shared } from './shared-store.js';
import { Shelf } from './memory-store.js';
import { pack, type StoredPage, unpack } from './stored-page.js';

/** A page in memory, with the forms in which it has been sent. */
export class Entry<Form extends { weight: number } = { weight: number }> {
  readonly forms = new Map<string, Form>();
  /** When the origin last failed to refresh it. */
  failedAt = 0;

  /** The `witness` is the request that fetched it, which stays in this process. */
  constructor(
    readonly page: StoredPage,
    readonly witness?: Headers,
  ) {}

  get weight(): number {
    const { key, gzipped, headers } = this.page;
    let weight = 2048 + 2 * (key.length + JSON.stringify([headers, this.witness]).length);
    for (const form of this.forms.values()) weight += form.weight;
    return weight + gzipped.length;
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
const nameOf = ({ entry, site, path }: Place): string => `${entry} ${site}${path}`;

export class PageStore<Form extends { weight: number } = { weight: number }> {
  readonly log = new PurgeLog();
  /** The pages that differ by visitor. */
  readonly findings = new LRUCache<string, Finding>({
    maxSize: 2 * 1024 * 1024,
    sizeCalculation: ({ text }, key) => 2 * key.length + text.length + 128,
    ttl: findingMs,
  });
  private readonly shelf: Shelf<Entry<Form>>;
  private readonly varies = new LRUCache<string, string[]>({
    maxSize: 2 * 1024 * 1024,
    sizeCalculation: (names, key) => key.length + names.join().length + 128,
  });
  private shared: Shared | undefined;
  private purges = 0;

  constructor(readonly settings: PageCacheSettings) {
    this.shelf = new Shelf(settings.maxBytes);
  }

  async open(log: Pick<BaseLogger, 'info' | 'warn'>): Promise<void> {
    const { store, storeWaitMs } = this.settings;
    if (store === 'memory') return this.log.add('start', {});
    const { Shared } = await import('./shared-store.js');
    const onPurge = (id: string, purge: Purge): void => {
      this.log.add(id, purge);
      this.apply(purge);
    };
    this.shared = new Shared(store, storeWaitMs, onPurge, log);
    await this.shared.connect();
  }

  close(): void {
    this.shared?.close();
  }

  get size(): { entries: number; bytes: number } {
    return this.shelf.size;
  }

  get isUp(): boolean {
    return this.shared?.isUp ?? true;
  }

  /** Nothing may be served before this is true. */
  catchUp(): boolean | Promise<boolean> {
    return this.shared?.catchUp() ?? true;
  }

  keyOf(wanted: Wanted): string {
    return variantKey(wanted, this.varies.get(wanted.key) ?? []);
  }

  held(wanted: Wanted): Entry<Form> | undefined {
    const entry = this.shelf.get(this.keyOf(wanted));
    return entry && Date.now() < entry.page.usableUntil ? entry : undefined;
  }

  /** A page that another replica has stored, if it was made after that time. */
  async borrow(wanted: Wanted, after = 0): Promise<Entry<Form> | undefined> {
    const read = async (key: string): Promise<ReturnType<typeof unpack>> => {
      const bytes = await this.shared?.get(key);
      return bytes && unpack(bytes);
    };
    let page = await read(wanted.key);
    if (page && !('key' in page)) page = await read(variantKey(wanted, page.vary));
    if (!page || !('key' in page) || page.key !== variantKey(wanted, page.vary)) return undefined;
    if (page.madeAt <= after || page.usableUntil <= Date.now()) return undefined;
    const entry = this.hold(wanted, new Entry(page));
    return typeof entry === 'string' ? undefined : entry;
  }

  add(wanted: Wanted, page: StoredPage, witness: Headers): Entry<Form> | CacheReason {
    const entry = this.hold(wanted, new Entry(page, witness));
    if (typeof entry === 'string') return entry;
    if (page.key !== wanted.key) this.shared?.set(wanted.key, pack({ vary: page.vary }), maxAgeMs);
    this.share(entry);
    return entry;
  }

  /** Writes the page to the shared store, where there is one. */
  share({ page }: Entry<Form>): void {
    if (this.shelf.peek(page.key)?.page !== page) return;
    this.shared?.set(page.key, pack(page), page.usableUntil - Date.now());
  }

  keepForm(entry: Entry<Form>, name: string, form: Form): void {
    entry.forms.set(name, form);
    if (this.shelf.peek(entry.page.key) === entry) this.shelf.set(entry.page.key, entry);
  }

  drop({ page }: Entry<Form>): void {
    if (this.shelf.peek(page.key)?.page !== page) return;
    this.shelf.delete(page.key);
    this.shared?.delete(page.key);
  }

  differs(place: Place): boolean {
    return this.findings.has(nameOf(place));
  }

  async purge(purge: Purge): Promise<Purged> {
    const pages = this.apply(purge);
    if (this.shared) return { pages, isComplete: await this.shared.purge(purge) };
    this.log.add(String(++this.purges), purge);
    return { pages, isComplete: true };
  }

  /** Whether an editor's session has been seen on another replica. */
  async recalls(session: string): Promise<boolean> {
    return (await this.shared?.get(`session\n${session}`)) !== undefined;
  }

  remember(session: string, ms: number): void {
    this.shared?.set(`session\n${session}`, Buffer.from('1'), ms);
  }

  private hold(wanted: Wanted, entry: Entry<Form>): Entry<Form> | CacheReason {
    const { key, vary, mark, place } = entry.page;
    if (this.log.outdates(mark, place)) return 'purged';
    if (this.differs(place)) return 'differs';
    if (entry.weight > this.settings.maxBytes / 8) return 'too-large';
    if (vary.length > 0) this.varies.set(wanted.key, vary);
    else this.varies.delete(wanted.key);
    // One from before the origin began to vary it.
    if (key !== wanted.key) this.shelf.delete(wanted.key);
    this.shelf.set(key, entry);
    return entry;
  }

  private apply(purge: Purge): number {
    const { entry, site = '', path = '', differs: text } = purge;
    const place = { entry, site, path };
    if (text !== undefined) this.findings.set(nameOf(place), { ...place, text });
    if (purge.isManual) {
      for (const [name, finding] of [...this.findings.entries()])
        if (covers(purge, finding)) this.findings.delete(name);
    }
    return this.shelf.deleteAll(({ page }) => covers(purge, page.place));
  }
}
