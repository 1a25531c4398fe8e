import { LRUCache } from 'lru-cache';
import type { BaseLogger } from 'pino';
import type { Dispatcher } from 'undici';
import type { CoreSettings } from '../settings/core.js';
import { type Entry, entryFor, unconfirmed } from './entry.js';
import { isServedByOrigin, Fetcher, type Wanted as File } from './fetch.js';
import { type Found, type KindName, kinds, weigh } from './kinds/list.js';
import type { Loader, Site } from './loader.js';
import { FetchThrottle } from './throttle.js';

const fetchTimeoutMs = 15_000;

interface Wanted extends File {
  key: string;
}

/** A page is `hurried`: it stops waiting once a fetch has had `cache.waitMs`. */
type Haste = 'hurried' | 'patient';
type Fetch = Record<Haste, Promise<Found>>;

export interface CachedFile {
  url: string;
  freshUntil: number;
  /** Of a sheet, minified. */
  bytes?: number;
  /** Why it was not read, in words. */
  why?: string;
}

function urlIn(key: string): URL {
  return new URL(key.slice(key.lastIndexOf('\n') + 1));
}

export class AssetCache {
  private readonly entries: LRUCache<string, Entry>;
  private readonly fetches = new Map<string, Fetch>();
  private readonly aborts = new Set<AbortController>();
  private readonly throttle: FetchThrottle;
  private readonly fetcher: Fetcher;
  private closed = false;
  /** Lookups since the start. A stale copy that was served counts as `stale`. */
  readonly lookups = { hit: 0, stale: 0, miss: 0 };

  constructor(
    private readonly settings: CoreSettings,
    dispatcher: Dispatcher,
    private readonly log: Pick<BaseLogger, 'warn' | 'debug'>,
  ) {
    this.throttle = new FetchThrottle(settings.limits.sheetFetches);
    this.fetcher = new Fetcher(settings, dispatcher);
    this.entries = new LRUCache({
      maxSize: settings.cache.maxBytes,
      sizeCalculation: ({ kind, loaded }, key) => key.length * 2 + weigh(kind, loaded),
    });
  }

  loaderFor(site: Site, haste: Haste = 'hurried'): Loader {
    const prefix = `${site.url.origin}\n${Object.entries(site.headers).join('\n')}\n`;
    const keyOf = (kind: KindName, url: URL, encoding?: string): string =>
      `${kind}\n${prefix}${encoding}\n${url.href}`;
    const load = (kind: KindName, url: URL, encoding?: string): Found | Promise<Found> => {
      if (!isServedByOrigin(url, site, this.settings)) return 'foreign';
      const key = keyOf(kind, url, encoding);
      return this.load({ key, url, site, encoding, kind: kinds[kind] }, haste);
    };
    return {
      // The kind is in the key, so each gets only what that kind reads.
      load: load as Loader['load'],
      privateBy: (...file) => this.entries.peek(keyOf(...file))?.header,
    };
  }

  get size(): { entries: number; bytes: number } {
    return { entries: this.entries.size, bytes: this.entries.calculatedSize };
  }

  /** The most recently used first. */
  *contents(): Generator<CachedFile> {
    for (const [key, { kind, loaded, freshUntil }] of this.entries.entries()) {
      const state =
        typeof loaded === 'string' ? { why: kind.explain(loaded) } : { bytes: kind.size?.(loaded) };
      yield { url: urlIn(key).href, freshUntil, ...state };
    }
  }

  /** Forgets the files whose URL, or whose path and query, starts so. Returns how many. */
  purge(prefix = ''): number {
    const matches = (key: string): boolean => {
      const { href, pathname, search } = urlIn(key);
      return href.startsWith(prefix) || (pathname + search).startsWith(prefix);
    };
    // A fetch under way may have read the old file.
    for (const key of [...this.fetches.keys()].filter(matches)) this.fetches.delete(key);
    this.throttle.forgetVersions();
    const keys = [...this.entries.keys()].filter(matches);
    for (const key of keys) this.entries.delete(key);
    return keys.length;
  }

  close(): void {
    this.closed = true;
    for (const abort of this.aborts) abort.abort();
  }

  private load(wanted: Wanted, haste: Haste): Found | Promise<Found> {
    const entry = this.entries.get(wanted.key);
    const overdue = entry ? Date.now() - entry.freshUntil : Infinity;
    this.lookups[!entry ? 'miss' : overdue < 0 ? 'hit' : 'stale']++;
    if (entry && overdue < 0) return entry.loaded;
    const fetch = this.fetches.get(wanted.key) ?? this.start(wanted, entry);
    const fetched = typeof fetch === 'string' ? Promise.resolve(fetch) : fetch[haste];
    if (!entry || (entry.strict && haste === 'patient')) return fetched;
    if (entry.slow && haste === 'hurried') return unconfirmed(entry);
    // On a quiet site the copy may be days old, and is worth the short wait.
    if (!entry.strict && overdue < this.settings.cache.freshMs) return entry.loaded;
    return fetched.then((loaded) => (loaded === 'pending' ? unconfirmed(entry) : loaded));
  }

  private start(wanted: Wanted, old: Entry | undefined): Fetch | 'pending' | 'volatile' {
    const { key, url, site } = wanted;
    if (this.throttle.full) return 'pending';
    if (!old && !this.throttle.admits(`${url.pathname} ${site.url.host}`)) return 'volatile';
    let slow = false;
    const patient: Promise<Found> = this.throttle
      .run(() => this.refresh(wanted, old))
      .then((entry) => {
        if (this.fetches.get(key)?.patient === patient) {
          this.entries.set(key, { ...entry, slow });
          this.fetches.delete(key);
        }
        return entry.loaded;
      });
    const hurried = new Promise<Found>((resolve) => {
      const timer = setTimeout(() => {
        slow = true;
        resolve('pending');
      }, this.settings.cache.waitMs);
      void patient.then(resolve).finally(() => clearTimeout(timer));
    });
    this.fetches.set(key, { hurried, patient });
    return { hurried, patient };
  }

  /** Never rejects. */
  private async refresh(wanted: Wanted, old: Entry | undefined): Promise<Entry> {
    const abort = new AbortController();
    const timer = setTimeout(() => abort.abort(), this.closed ? 0 : fetchTimeoutMs);
    this.aborts.add(abort);
    try {
      const fetched = await this.fetcher.fetch(wanted, abort.signal, old);
      return entryFor(fetched, wanted, old, this.settings.cache);
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      const { noun } = wanted.kind;
      if (!this.closed) this.log.warn({ [noun]: wanted.url.pathname, cause }, `${noun} not loaded`);
      return entryFor({ reason: 'fetch-failed', passing: true }, wanted, old, this.settings.cache);
    } finally {
      clearTimeout(timer);
      this.aborts.delete(abort);
    }
  }
}
