/** What the proxy tells whoever watches it. */
import type { Changes } from './rewrite/report.js';
import type { ScriptReport, SheetReport } from './rewrite/report.js';
import type { PageReason } from './reasons.js';
import type { WatchedPages } from './page-cache/watched.js';
import type { AssetCache } from './assets/cache.js';

/** What became of a buffered page. Times are milliseconds. */
export interface PageRecord {
  /** The scheme and host, as the visitor saw them. */
  site: string;
  /** Undefined for a page from the page cache. */
  originMs: number | undefined;
  rewriteMs: number;
  /** As received and as sent, each in its own coding. */
  originBytes: number;
  sentBytes: number;
  changes: Changes;
  sheets: SheetReport[];
  scripts: ScriptReport[];
}

/** One finished request. All text in it comes from a visitor or the site. */
export interface RequestRecord {
  /** Without the query, which can hold secrets. */
  path: string;
  /** Undefined where the visitor left before it was sent. */
  status: number | undefined;
  outcome: 'rewritten' | 'skipped' | 'bundle' | 'abandoned';
  reason: PageReason | undefined;
  page: PageRecord | undefined;
}

export interface Monitor {
  /** Called once, before the first request. */
  watch(cache: AssetCache, pages?: WatchedPages): void;
  record(request: RequestRecord): void;
}
