/** What the page cache offers to the features that work ahead of a view. It has only types. */
import type { Site } from '../../../assets/loader.js';
import type { Answer } from '../../../proxy/answer.js';
import type { Services } from '../../../proxy/services.js';
import type { Visit } from '../../../proxy/visit.js';
import type { WantedPage } from '../rules/keys.js';

export interface PageCacheOffer {
  /** Undefined for a site that has the page cache off. Its value changes with the site's settings. */
  cacheOf(site: Services): SiteOffer | undefined;
  /** Undefined where replicas share no store. */
  readonly notes: Notes | undefined;
}

/** Texts that all replicas can read. Any may be lost. */
export interface Notes {
  read(key: string): Promise<string | undefined>;
  write(key: string, text: string, lifetimeMs: number): void;
}

export interface SiteOffer {
  /** The stored page, with no request to the origin and nothing counted. Undefined where there is none for this visitor. */
  answerAhead(visit: Visit): Promise<Answer | undefined>;
  readonly filler: Filling;
}

/** One form of a host's pages, such as the one for phones that have consented. */
export interface Variant {
  /** The front page, with the scheme and host that visitors see. */
  readonly home: URL;
  readonly isPhone: boolean;
  /** Those that name the site to the origin. */
  readonly siteHeaders: Site['headers'];
  wanted: WantedPage;
  /** The latest visitor's. */
  codings: Visit['codings'];
  /** Learns from a view of it what visitors send. */
  follow(view: View): void;
}

export interface View {
  /** The same for all views of one host, and of one variant there. */
  host: string;
  variant: string;
  path: string;
  headers: Visit['headers'];
  codings: Visit['codings'];
}

/** What a request cost the origin. It has `failed` where the origin is in trouble. */
export interface Spent {
  ms: number;
  hasFailed: boolean;
}

/** `stored` covers a page that needed no fetch after all. */
export type Filled = Spent & { result: 'stored' | 'refused' | 'failed' };

export type Read = Spent & { body?: Buffer | undefined; location?: string | undefined };

export interface Filling {
  /** Told of each view of a stored page. */
  onView: ((view: View, variantOf: () => Variant) => void) | undefined;
  /** Whether a page can be added without pushing out another. */
  readonly hasSpace: boolean;
  /** It is another after each change to any page. */
  readonly mark: string;
  /** The variants of a phone and of a desktop that come with no cookies. */
  newcomersAt(home: URL): Map<string, Variant>;
  /** Whether all of the host's pages have changed since the mark. */
  hasChanged(variant: Variant, mark: string): boolean;
  stateOf(variant: Variant, path: string): PageState;
  /** Takes the page from another replica, if that has a newer one. */
  borrow(variant: Variant, path: string): Promise<void>;
  /** Fetches the page when the origin is idle, if it is still due then. */
  fill(variant: Variant, path: string): Promise<Filled>;
  /** Reads a stored page's files and rewrites it. Gives its HTML, or undefined while a file is loading. */
  finish(variant: Variant, path: string): Promise<Buffer | undefined>;
  /** Asks for something that is not stored, such as a sitemap, when the origin is idle. */
  read(variant: Variant, target: string, maxBytes: number): Promise<Read>;
  /** Whether this replica may ask the origin now. The others may again once `release` has run out. */
  claim(): Promise<boolean>;
  release(afterMs: number): void;
}

export interface PageState {
  /** When it should be fetched. That is never for a page that is known not to be stored. */
  dueAt: number;
  /** Some copy is in memory, so a new one takes no more space. */
  isHeld: boolean;
  /** A visitor would get it without a wait. */
  isWarm: boolean;
  isFinished: boolean;
}
