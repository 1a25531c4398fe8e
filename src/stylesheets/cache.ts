import { LRUCache } from 'lru-cache';
import type { BaseLogger } from 'pino';
import type { Dispatcher } from 'undici';
import type { Settings } from '../config/schema.js';
import { readSheetFile } from '../css/read.js';
import { weightOf } from '../css/sheet.js';
import { type Fetched, isServedByOrigin, SheetFetcher, type Stored } from './fetch.js';
import { freshnessOf } from './freshness.js';
import type { Loaded, SheetLoader, Site } from './loader.js';
import { FetchThrottle } from './throttle.js';

const retryMs = 5000;
const fetchTimeoutMs = 15_000;
const concurrentFetches = 6;

interface Wanted {
  key: string;
  url: URL;
  site: Site;
  encoding: string | undefined;
}

interface Entry {
  loaded: Loaded;
  stored?: Stored;
  freshUntil: number;
  /** The origin forbids using it once stale. */
  strict: boolean;
}

/** A page is `hurried`: it stops waiting once a fetch has had `cache.waitMs`. */
type Haste = 'hurried' | 'patient';
type Fetch = Record<Haste, Promise<Loaded>>;

export class SheetCache {
  private readonly entries: LRUCache<string, Entry>;
  private readonly fetches = new Map<string, Fetch>();
  private readonly aborts = new Set<AbortController>();
  private readonly throttle = new FetchThrottle(concurrentFetches);
  private readonly fetcher: SheetFetcher;
  private closed = false;

  constructor(
    private readonly settings: Settings,
    dispatcher: Dispatcher,
    private readonly log: Pick<BaseLogger, 'warn' | 'debug'>,
  ) {
    this.fetcher = new SheetFetcher(settings, dispatcher);
    this.entries = new LRUCache({
      maxSize: settings.cache.maxBytes,
      sizeCalculation: ({ loaded }, key) =>
        key.length * 2 + (typeof loaded === 'string' ? 1024 : weightOf(loaded)),
    });
  }

  loaderFor(site: Site, haste: Haste = 'hurried'): SheetLoader {
    const prefix = `${site.url.origin}\n${Object.entries(site.headers).join('\n')}\n`;
    return (url, encoding) => {
      if (!isServedByOrigin(url, site, this.settings)) return 'foreign';
      return this.load({ key: `${prefix}${encoding}\n${url.href}`, url, site, encoding }, haste);
    };
  }

  close(): void {
    this.closed = true;
    for (const abort of this.aborts) abort.abort();
  }

  private load(wanted: Wanted, haste: Haste): Loaded | Promise<Loaded> {
    const entry = this.entries.get(wanted.key);
    const overdue = entry ? Date.now() - entry.freshUntil : Infinity;
    if (entry && overdue < 0) return entry.loaded;
    const fetch = this.fetches.get(wanted.key) ?? this.start(wanted, entry);
    const fetched = typeof fetch === 'string' ? Promise.resolve(fetch) : fetch[haste];
    if (!entry || entry.strict) return fetched;
    // On a quiet site the copy may be days old, and is worth the short wait.
    if (overdue < this.settings.cache.freshMs) return entry.loaded;
    return fetched.then((loaded) => (loaded === 'pending' ? entry.loaded : loaded));
  }

  private start(wanted: Wanted, old: Entry | undefined): Fetch | 'pending' | 'volatile' {
    const { key, url, site } = wanted;
    if (this.throttle.full) return 'pending';
    if (!old && !this.throttle.admits(`${url.pathname} ${site.url.host}`)) return 'volatile';
    const patient = this.throttle
      .run(() => this.refresh(wanted, old))
      .then((entry) => {
        this.entries.set(key, entry);
        this.fetches.delete(key);
        return entry.loaded;
      });
    const hurried = new Promise<Loaded>((resolve) => {
      const timer = setTimeout(resolve, this.settings.cache.waitMs, 'pending');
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
      const fetched = await this.fetcher.fetch(wanted.url, wanted.site, abort.signal, old?.stored);
      return await this.entryFor(fetched, wanted, old);
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      if (!this.closed) this.log.warn({ sheet: wanted.url.pathname, cause }, 'sheet not loaded');
      return this.entryFor({ reason: 'fetch-failed', passing: true }, wanted, old);
    } finally {
      clearTimeout(timer);
      this.aborts.delete(abort);
    }
  }

  private async entryFor(fetched: Fetched, wanted: Wanted, old: Entry | undefined): Promise<Entry> {
    const { freshMs } = this.settings.cache;
    if (fetched.reason) {
      const failed = fetched.reason === 'fetch-failed' || fetched.reason === 'not-css';
      const freshUntil = Date.now() + (failed ? retryMs : Math.max(freshMs, retryMs));
      if (fetched.passing && old && !old.strict) return { ...old, freshUntil };
      return { loaded: fetched.reason, freshUntil, strict: false };
    }
    const { url, headers, file } = fetched;
    const { lifetime = freshMs, strict } = freshnessOf(headers);
    const freshUntil = Date.now() + Math.min(lifetime, freshMs);
    let loaded = file
      ? await readSheetFile(file, { sheet: url, page: wanted.site.url }, wanted.encoding)
      : (old?.loaded ?? 'fetch-failed');
    // One that the cache cannot hold would be fetched for every page.
    if (typeof loaded !== 'string' && weightOf(loaded) > this.settings.cache.maxBytes) {
      loaded = 'sheet-too-large';
    }
    return { loaded, stored: { url, headers }, freshUntil, strict: strict && lifetime <= freshMs };
  }
}
