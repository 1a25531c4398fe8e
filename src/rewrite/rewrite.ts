/** The way of a page: scan, gather, decide, render. Knows nothing of HTTP. */
import type { Loader } from '../assets/loader.js';
import { attribute, type Element, marker, type Page } from '../html/page.js';
import { Policy } from '../html/policy.js';
import { scanInSteps } from '../html/scan.js';
import { splice } from '../html/splice.js';
import type { PageReason } from '../reasons.js';
import { promptly, type Steps } from '../steps.js';
import { addBlockStyles } from './add-block-styles.js';
import type { BlockStyle } from './block-styles/block-style.js';
import { type Hints, noHints } from './decide/hints.js';
import { decide } from './decide/schedule.js';
import { gather } from './gather/gather.js';
import { isStylesheet } from './gather/slots.js';
import { stagesWith } from './passes/list.js';
import type { Scanned } from './plan/gathered.js';
import type { Pass } from './plan/pass.js';
import { render } from './render/render.js';
import { type Changes, type PageReport, reportOn } from './report.js';
import type { SiteSettings } from './settings.js';

/** Some checks compare every pair of stylesheets. */
const maxStyles = 1000;

const landmarks = new Set(['body', 'header', 'nav', 'main', 'form', 'section', 'aside', 'footer']);

export interface Document {
  bytes: Buffer;
  /** As the browser sees it. */
  url: URL;
  contentType: string | undefined;
  /** The values of its Content-Security-Policy headers. */
  policies: string[];
  /** A script's own request for a page of this site gets the origin's. */
  scriptsGetOrigin?: boolean;
  /** How long it may still wait for the processor. See `inItsTurn`. */
  maxWaitMs?: number | 'behind';
  /** The view is held back for a comparison: it gets only the passes that measure. */
  isHeldBack?: boolean;
  /** The names of its headers, where a feature stores the page for other views. */
  storedWith?: string[] | undefined;
  /** It may show what is one visitor's own, such as a cart. */
  isPersonal?: boolean;
}

export type Rewrite = Pick<PageReport, 'sheets' | 'scripts'> & {
  /** A file was not cached yet, so the same page will come out differently soon. */
  pending: boolean;
  hints: Hints;
  /** Where it rests on more than the page and its files: whether that is unchanged. */
  holds?: (() => boolean) | undefined;
} & (
    | { reason: PageReason }
    | {
        reason?: undefined;
        bytes: Buffer;
        /** Offsets at which a stretch may begin that other pages have too. */
        seams: number[];
        changes: Changes;
      }
  );

/** What the pages of a site share besides the settings. */
export interface Shared {
  blockStyles?: BlockStyle[];
  /** The passes of the features that are on. */
  featurePasses?: Pass[];
}

/** Declines a page that has been through Hoistway, besides those that the scanner does. */
export function* scanUnmarked(...given: Parameters<typeof scanInSteps>): Steps<Page | PageReason> {
  const page = yield* scanInSteps(...given);
  if (typeof page === 'string') return page;
  const marked = page.elements.some((element) => attribute(element, marker) !== undefined);
  return marked ? 'already-rewritten' : page;
}

/** It starts at once, so a caller with many pages gives each its turn. */
export async function rewritePage(
  document: Document,
  load: Loader,
  settings: SiteSettings,
  { blockStyles = [], featurePasses = [] }: Shared = {},
): Promise<Rewrite> {
  if (document.maxWaitMs === 'behind') return declined('behind');
  let page = await promptly(scanUnmarked(document.bytes, document.contentType), document.maxWaitMs);
  if (typeof page === 'string') return declined(page);
  if (page.elements.filter(isStylesheet).length > maxStyles) return declined('too-many-styles');
  const { isHeldBack } = document;
  const styles = isHeldBack ? [] : blockStyles;
  const added = styles.length > 0 && addBlockStyles(scanned(page, document, settings), styles);
  if (added) page = await promptly(scanInSteps(added.bytes, document.contentType));
  if (typeof page === 'string') return declined(page);

  const stages = stagesWith(featurePasses);
  const gathered = await gather(scanned(page, document, settings), stages, load);
  const plan = await promptly(decide(gathered, stages));

  const { isPending: pending, hints, firstScreen } = plan;
  const report = { pending, hints, holds: firstScreen?.holds, ...reportOn(plan) };
  const changes = added ? { blockStyles: added.count, ...plan.changes } : plan.changes;
  if (Object.keys(changes).length === 0)
    return { reason: isHeldBack ? 'held-back' : 'nothing-to-do', ...report };
  const marks = isHeldBack ? [] : landmarksOf(page);
  return { changes, ...splice(page.bytes, render(plan), marks), ...report };
}

function landmarksOf({ elements, boxes }: Page): number[] {
  const parts = boxes.filter(({ name }) => landmarks.has(name));
  return [...elements, ...parts].map(({ start }) => start).sort((a, b) => a - b);
}

function declined(reason: PageReason): Rewrite {
  return { reason, sheets: [], scripts: [], pending: false, hints: noHints };
}

function scanned(page: Page, document: Document, settings: SiteSettings): Scanned {
  const { url, policies, scriptsGetOrigin = false, isHeldBack = false, storedWith } = document;
  const live = page.elements.filter((element) => element.context === 'document');
  const metasWith = (name: string, value: string): Element[] =>
    live.filter((one) => one.name === 'meta' && attribute(one, name)?.toLowerCase() === value);
  const metas = metasWith('http-equiv', 'content-security-policy');
  const inMarkup = metas.map((meta) => attribute(meta, 'content') ?? '');
  const base = live.find((one) => one.name === 'base' && attribute(one, 'href') !== undefined);
  const baseUrl = base && URL.parse(attribute(base, 'href') ?? '', url.href);
  return {
    page,
    url,
    base: base && baseUrl ? { start: base.start, url: baseUrl } : undefined,
    policy: new Policy([...policies, ...inMarkup], url),
    policyOffsets: [...metas, ...metasWith('name', 'referrer')].map((meta) => meta.start),
    settings,
    scriptsGetOrigin,
    isHeldBack,
    storedWith,
    isPersonal: document.isPersonal ?? false,
    memos: new Map(),
  };
}
