import type { BaseLogger } from 'pino';
import type { CoreSettings } from '../settings/core.js';
import { ThreadFailure } from '../threads/pool.js';
import { Entries } from './entries.js';
import {
  afterThreadFailure,
  type Entry,
  entryFor,
  wasQuick,
  isRecent,
  unconfirmed,
} from './entry.js';
import type { Fetcher, Located } from './fetch.js';
import { type Found, type KindName, kinds } from './kinds/list.js';
import type { Loader, Site } from './loader.js';
import { FetchThrottle } from './throttle.js';

const fetchTimeoutMs = 15_000;

interface Wanted extends Located {
  key: string;
}

/** A page is `hurried`: it stops waiting once a fetch has had `cache.waitMs`. */
type Haste = 'hurried' | 'patient';
type Fetch = Record<Haste, Promise<Found>>;

interface Terms {
  haste: Haste;
  maxAgeMs: number | undefined;
  onStale: (() => void) | undefined;
}

/** Where one site's files come from, and how long its pages wait for a worker. */
export interface Sources {
  fetchers: Fetcher[];
  waitMs: number;
}

export interface CachedFile {
  url: string;
  freshUntil: number;
  /** The size of a script, or of a sheet once it is minified. */
  bytes?: number;
  /** Why it was not read, in words. */
  why?: string;
}

function urlIn(key: string): URL {
  return new URL(key.slice(key.lastIndexOf('\n') + 1));
}

export class AssetCache {
  private readonly entries: Entries;
  private readonly fetches = new Map<string, Fetch>();
  private readonly aborts = new Set<AbortController>();
  /** Other hosts have their own, so that a slow one holds up none of the site's files. */
  private readonly throttles: [origin: FetchThrottle, external: FetchThrottle];
  private closed = false;
  private warnedAt = 0;
  /** Lookups since the start. A stale copy that was served counts as `stale`. */
  readonly lookups = { hit: 0, stale: 0, miss: 0 };

  constructor(
    { cache, limits }: CoreSettings,
    private readonly log: Pick<BaseLogger, 'warn' | 'debug'>,
  ) {
    const { sheetFetches } = limits;
    this.throttles = [new FetchThrottle(sheetFetches), new FetchThrottle(sheetFetches)];
    this.entries = new Entries(cache.maxBytes, (key) =>
      this.throttles.forEach((one) => one.evicted(key)),
    );
  }

  /** `onStale` is called for each copy that is used although the origin has not confirmed it. */
  loaderFor(
    site: Site,
    { fetchers, waitMs }: Sources,
    haste: Haste = 'hurried',
    onStale?: () => void,
  ): Loader {
    const locate = (kind: KindName, url: URL, encoding?: string): Wanted | undefined => {
      for (const fetcher of fetchers) {
        const found = fetcher.locate({ url, site, encoding, kind: kinds[kind] });
        if (!found) continue;
        const key = `${kind}\n${found.scope}\n${encoding}\n${found.url.href}`;
        return Object.assign(found, { key });
      }
      return undefined;
    };
    const load = (
      kind: KindName,
      url: URL,
      encoding?: string,
      maxAgeMs?: number,
    ): Found | Promise<Found> => {
      const wanted = locate(kind, url, encoding);
      return wanted ? this.load(wanted, { haste, maxAgeMs, onStale }) : 'foreign';
    };
    return {
      // The kind is in the key, so each gets only what that kind reads.
      load: load as Loader['load'],
      isExternal: (url) => fetchers.some((fetcher) => fetcher.isExternal?.(url)),
      waitMs: haste === 'hurried' ? waitMs : undefined,
      privateBy: (...file) => this.entries.byKey.peek(locate(...file)?.key ?? '')?.header,
    };
  }

  get size(): { entries: number; bytes: number } {
    return { entries: this.entries.byKey.size, bytes: this.entries.bytes };
  }

  /** The most recently used first. */
  *contents(): Generator<CachedFile> {
    for (const [key, { kind, loaded, freshUntil }] of this.entries.byKey.entries()) {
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
    for (const throttle of this.throttles) throttle.forget();
    const keys = [...this.entries.byKey.keys()].filter(matches);
    for (const key of keys) this.entries.byKey.delete(key);
    return keys.length;
  }

  close(): void {
    this.closed = true;
    for (const abort of this.aborts) abort.abort();
  }

  private load(wanted: Wanted, { haste, maxAgeMs, onStale }: Terms): Found | Promise<Found> {
    const cache = wanted.terms;
    const entry = this.entries.byKey.get(wanted.key);
    const now = Date.now();
    const isTooOld = !!entry && now - entry.confirmedAt >= (maxAgeMs ?? Infinity);
    const overdue = entry ? now - entry.freshUntil : Infinity;
    this.lookups[!entry ? 'miss' : overdue < 0 ? 'hit' : 'stale']++;
    if (entry && overdue < 0 && !isTooOld) {
      if (entry.isHeldOver) onStale?.();
      return entry.loaded;
    }
    const fetch = this.fetches.get(wanted.key) ?? this.start(wanted, entry);
    const fetched = typeof fetch === 'string' ? Promise.resolve(fetch) : fetch[haste];
    if (!entry) return fetched;
    const stale = (found: Found): Found => {
      if (typeof found === 'object') onStale?.();
      return found;
    };
    if (!entry.strict && !isTooOld && overdue < cache.freshMs) return stale(entry.loaded);
    if (haste === 'patient') return fetched;
    // On a quiet site the copy may be days old, and is worth the short wait.
    if (entry.slow && isRecent(entry, cache)) return stale(unconfirmed(entry));
    return fetched.then((loaded) => {
      const current = this.entries.byKey.peek(wanted.key);
      if (loaded === 'pending' && current === entry) return stale(unconfirmed(entry));
      if (!current?.isHeldOver) return loaded;
      return stale(isTooOld ? unconfirmed(current) : loaded);
    });
  }

  private start(
    wanted: Wanted,
    old: Entry | undefined,
  ): Fetch | 'pending' | 'volatile' | 'cache-full' {
    const { key, family, fetcher } = wanted;
    const { waitMs, maxBytes } = wanted.terms;
    const throttle = this.throttles[fetcher.isExternal ? 1 : 0];
    if (throttle.full) return 'pending';
    const refusal = old ? undefined : throttle.whyNot(family, key);
    if (refusal === 'cache-full' && Date.now() - this.warnedAt > 60_000) {
      this.warnedAt = Date.now();
      this.log.warn({ maxBytes }, 'the files in use do not all fit in cache.maxBytes');
    }
    if (refusal) return refusal;

    const patient: Promise<Found> = throttle.run(async (release) => {
      const started = Date.now();
      const entry = await this.refresh(wanted, old, release);
      if (this.fetches.get(key)?.patient === patient) {
        const slow = entry.loaded !== 'pending' && Date.now() - started > waitMs;
        this.entries.set(key, { ...entry, slow });
        this.fetches.delete(key);
      }
      return entry.loaded;
    });
    const hurriedMs = old && wasQuick(old) ? waitMs : (wanted.waitMsUnlessQuick ?? waitMs);
    const hurried = new Promise<Found>((resolve) => {
      const timer = setTimeout(() => resolve('pending'), hurriedMs);
      void patient.then(resolve).finally(() => clearTimeout(timer));
    });
    this.fetches.set(key, { hurried, patient });
    return { hurried, patient };
  }

  /** Never rejects. */
  private async refresh(
    wanted: Wanted,
    old: Entry | undefined,
    release: () => void,
  ): Promise<Entry> {
    const abort = new AbortController();
    const timer = setTimeout(() => abort.abort(), this.closed ? 0 : fetchTimeoutMs);
    this.aborts.add(abort);
    try {
      const fetched = await wanted.fetcher.fetch(wanted, abort.signal, old?.stored, release);
      return entryFor(fetched, wanted, old);
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      const { noun } = wanted.kind;
      if (!this.closed) this.log.warn({ [noun]: wanted.url.pathname, cause }, `${noun} not loaded`);
      if (error instanceof ThreadFailure) return afterThreadFailure(wanted, old);
      return entryFor({ reason: 'fetch-failed', isTemporary: true }, wanted, old);
    } finally {
      clearTimeout(timer);
      this.aborts.delete(abort);
    }
  }
}
