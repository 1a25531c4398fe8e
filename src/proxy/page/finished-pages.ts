/** The cache of finished pages. Whoever keeps a page's bytes keeps what was made of them here. */
import type { Sources, AssetCache } from '../../assets/cache.js';
import type { Site } from '../../assets/loader.js';
import type { Coding } from '../../http/codings/negotiate.js';
import type { PageReason } from '../../reasons.js';
import type { Hints } from '../../rewrite/decide/hints.js';
import type { Changes } from '../../rewrite/report.js';
import type { Rewrite } from '../../rewrite/rewrite.js';
import type { Dependencies } from './dependencies.js';

export interface EncodedBody {
  bytes: Buffer;
  coding: Coding;
  etag: string;
}

/** A page that has been through the passes, in one coding. */
export type FinishedPage = Readonly<{
  /** Why it was not rewritten. */
  reason: PageReason | undefined;
  changes: Changes;
  hints: Hints;
  /** How many files still block its first paint. */
  blocking: number;
  /** A file of the page was still loading, so a later rewrite will be better. */
  isPending: boolean;
  /** It was made from a copy of a file that the origin has not confirmed. */
  isUnconfirmed: boolean;
  /** Names the rewritten page before it is encoded. */
  digest?: string;
  /** Absent where the page goes out as it came, or the visitor has it already. */
  body?: EncodedBody | undefined;
  /** The report and the bytes before encoding. They are large, so a page may be kept without them. */
  rewrite?: Rewrite | undefined;
  /** Recorded only for a page that may be reused. */
  dependencies?: Dependencies | undefined;
  /** See `Rewrite`. */
  holds?: (() => boolean) | undefined;
  /** When its files were last found unchanged. */
  checkedAt: number;
  error?: Error;
}>;

/** These say nothing of the page itself, so a result that has one is never reused. */
const momentary = new Set<unknown>(['busy', 'behind', 'error'] satisfies PageReason[]);

export const isMomentary = ({ reason }: FinishedPage): boolean => momentary.has(reason);

/** What has been made of one page's bytes, by all else in a request that decides the result. */
export class FinishedPages extends Map<string, FinishedPage> {
  /** An estimate of the memory that they hold. */
  get weight(): number {
    // Codings share their rewrite and its dependencies, so each part counts once.
    const parts = new Map<object, number>();
    for (const { body, rewrite, hints, dependencies } of this.values()) {
      parts.set(hints, 1024 + 2 * hints.early.join().length);
      if (body) parts.set(body.bytes, body.bytes.length);
      if (dependencies) parts.set(dependencies, dependencies.weight);
      if (rewrite) parts.set(rewrite, 512 * (rewrite.sheets.length + rewrite.scripts.length));
      if (rewrite && !rewrite.reason) parts.set(rewrite.bytes, rewrite.bytes.length);
    }
    return [...parts.values()].reduce((sum, weight) => sum + weight, 0);
  }

  /** The page under this key, if none of its files has changed since it was made. */
  async reuse(
    key: string,
    site: Site,
    { cache, sources }: { cache: AssetCache; sources: Sources },
  ): Promise<FinishedPage | undefined> {
    const known = this.get(key);
    if (known?.holds?.() === false) return undefined;
    let isUnconfirmed = false;
    const loader = cache.loaderFor(site, sources, 'hurried', () => (isUnconfirmed = true));
    if (!known || known.isPending || !(await known.dependencies?.areUnchanged(loader)))
      return undefined;
    return { ...known, isUnconfirmed, checkedAt: Date.now() };
  }
}
