/** What the core or a feature tells an owner of one site. All of it is plain text, in whole sentences. */
import type { File } from './sheet-table.js';

export interface Findings {
  /** Something is broken, or does nothing. */
  warnings?: string[];
  lines?: string[];
  advice?: Advice[];
}

/** One change that an owner can make. */
export interface Advice {
  /** What to do. It names the plugin or the cookie. */
  action: string;
  /** What was measured. */
  evidence: string;
  /** What could go wrong, and how to find out. */
  risk: string;
  /** By their dotted names. A list is whole, since it replaces the one that the site has. */
  settings?: Record<string, boolean | string[]>;
  /** The wait that it would spare an average view. It only ranks the advice, and is never shown. */
  gainMs: number;
}

/** What a site's latest views under its present settings have shown, whichever features are on. */
export interface Seen {
  views: number;
  /** The mean time that the origin took for a page, or 0 if it was not asked. */
  originMs: number;
  /** The views with no cookie and no query that the origin answered. */
  newcomers: {
    views: number;
    /** Those whose response set no cookie, and let a shared cache keep it. */
    shareable: number;
    /** The cookies that the others set, the commonest first. */
    cookies: string[];
  };
  /** The JPEG and PNG files that went out unchanged to browsers that take newer formats. */
  pictures: { count: number; bytes: number };
  /** The pages whose first paint waits, each with the files that are to blame. */
  blocked: File[][];
  /** The `gainMs` of freeing one of those pages. */
  blockedPageMs: number;
}
