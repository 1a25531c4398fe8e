/** What is known of a page once its files are in. Nothing changes it afterwards. */
import type { KindName, Loaded } from '../../assets/loader.js';
import type { MediaSize } from '../../assets/media/size.js';
import type { Sheet } from '../../css/sheet.js';
import { attribute, type Element, type Page } from '../../html/page.js';
import type { Policy } from '../../html/policy.js';
import { remembered } from '../../html/remember.js';
import type { SheetReason } from '../../reasons.js';
import type { FirstScreen } from './images/screens.js';
import type { Named } from './listed.js';
import type { Cause, ReadHandler, Script } from './scripts/scripts.js';
import type { PlanSettings } from './settings.js';

/** One link or style element's place in the cascade. */
export interface Slot extends Readonly<Named> {
  /** In lower case. Empty for all media. */
  readonly media: string;
  /** A `copy` is an extra one in the head, while another slot stands for the element. */
  readonly place: 'served' | 'hoisted' | 'copy';
  /** The offset of that place. */
  readonly at: number;
  /** Its CSS, where that is known. */
  readonly sheet: Sheet | undefined;
  /** A copy that may not be the visitor's. To every pass but `defer` the link is unread. */
  readonly provisional: Sheet | undefined;
  /** Set where `sheet` includes what it imports. `fonts` are the font services' sheets left out. */
  readonly followed: { fonts: URL[]; hostsFonts: boolean } | undefined;
  /** Why no pass may touch it. */
  readonly fixed: SheetReason | undefined;
  /** Why its CSS has to stay in its file. The link may still move. */
  readonly tied: SheetReason | undefined;
  /** What lies behind `fixed` or `tied`. */
  readonly cause: Cause | undefined;
}

/** What the scan and the request tell, before any file is loaded. */
export type Scanned = Readonly<{
  page: Page;
  url: URL;
  /** The base element that counts, and the URL that it sets. */
  base: { start: number; url: URL } | undefined;
  policy: Policy;
  /** Where the meta elements that set a security or referrer policy are. Nothing crosses one. */
  policyOffsets: number[];
  /** A script's own request for a page gets the origin's, not a rewritten one. */
  scriptsGetOrigin: boolean;
  /** The view is held back for a comparison, and gets only the passes that measure. */
  isHeldBack: boolean;
  /** The names of its headers, where a feature stores the page for other views. */
  storedWith: string[] | undefined;
  /** It may show what is one visitor's own, such as a cart. */
  isPersonal: boolean;
  settings: PlanSettings;
  /** See `perPage`. */
  memos: Map<object, unknown>;
}>;

export interface Gathered extends Scanned {
  /** In cascade order. */
  readonly slots: readonly Slot[];
  readonly scripts: readonly Script[];
  readonly handlers: readonly ReadHandler[];
  /** What was loaded for the passes' `needs`, by kind and URL. */
  readonly files: ReadonlyMap<string, unknown>;
  /** A file was not cached yet, so the same page will come out differently soon. */
  readonly isPending: boolean;
  /** Links have to be found by their id and URL, wherever their CSS goes. */
  readonly hasScripts: boolean;
  /** A script swaps in the next page, and may merge its head with this one's. */
  readonly navigatesInPlace: boolean;
  /** After a client-side navigation, the Interactivity router disables sheets that a script set up. */
  readonly usesRouter: boolean;
  readonly firstScreen: FirstScreen | undefined;
}

export function neededFile<Name extends KindName>(
  { files }: Gathered,
  kind: Name,
  url: URL,
): Loaded<Name> | undefined {
  return files.get(`${kind} ${url.href}`) as Loaded<Name> | undefined;
}

/** Whether the origin has confirmed the copy that was read. Undefined where it was not asked. */
export function isCurrent(page: Gathered, { url, digest }: Script): boolean | undefined {
  const file = url && digest ? neededFile(page, 'classic', url) : undefined;
  return file && typeof file === 'object' && file.digest === digest;
}

export function mediaSizeOf(page: Gathered, url: URL): MediaSize | undefined {
  const loaded = neededFile(page, 'media', url);
  return typeof loaded === 'string' ? undefined : loaded;
}

/**
 * Computes something once for each page. A WeakMap would do, but its values outlive a young
 * collection, and the whole page with them.
 */
export function perPage<Given extends Scanned, Value>(
  compute: (given: Given) => Value,
): (given: Given) => Value {
  return (given) => {
    if (!given.memos.has(compute)) given.memos.set(compute, compute(given));
    return given.memos.get(compute) as Value;
  };
}

const absolute = remembered((href) => URL.parse(href));

/** Other pages may get the same object, so it must not be changed. */
export function urlOf(
  { page, base, url }: Scanned,
  element: Pick<Element, 'start' | 'attributes'>,
  name: string,
): URL | undefined {
  const href = attribute(element, name);
  if (!href?.trim()) return undefined;
  // A browser writes such a query in the page's encoding.
  if (page.encoding !== 'utf-8' && /^[^?]*\?.*[^\0-\x7f]/s.test(href)) return undefined;
  if (/^https?:\/\/[^/]/.test(href)) return absolute(href) ?? undefined;
  return URL.parse(href, (base && base.start < element.start ? base.url : url).href) ?? undefined;
}
