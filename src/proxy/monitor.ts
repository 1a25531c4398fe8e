/** What the proxy tells whoever watches it. */
import type { AssetCache } from '../assets/cache.js';
import type { Settings } from '../config/schema.js';
import type { Refused, View } from '../features/field/beacon.js';
import type { Converter } from '../features/images/copies/converter.js';
import type { WatchedPages } from '../features/page-cache/watched.js';
import type { PageReason } from '../reasons.js';
import type { Changes, ScriptReport, SheetReport } from '../rewrite/report.js';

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
  /** The configured site's name. */
  site: string;
  isHeldBack?: boolean;
  /** It was for a feed or an API. */
  isData?: boolean | undefined;
  /** Without the query, which can hold secrets. */
  path: string;
  /** Undefined where the visitor left before it was sent. */
  status: number | undefined;
  outcome: 'rewritten' | 'skipped' | 'bundle' | 'image' | 'font' | 'field' | 'abandoned';
  reason: PageReason | undefined;
  page: PageRecord | undefined;
}

/** What a proxy keeps. */
export interface Stores {
  cache: AssetCache;
  pages?: WatchedPages | undefined;
  converter?: Converter | undefined;
  /** The top level is last. */
  sites: WatchedSite[];
}

export interface WatchedSite {
  name: string;
  hosts: string[];
  settings: Settings;
  /** Where it has the page cache on. */
  pages: WatchedPages | undefined;
}

export interface Monitor {
  /** Called before the first request, and after each reload. */
  watch(stores: Stores): void;
  record(request: RequestRecord): void;
  /** A beacon, or why it was refused. */
  hear?(site: string, view: View | Refused): void;
}
