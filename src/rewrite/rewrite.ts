/** The way of a page: scan, gather, decide, render. Knows nothing of HTTP. */
import type { Loader } from '../assets/loader.js';
import { attribute, marker, type Page } from '../html/page.js';
import { Policy } from '../html/policy.js';
import { scanInSteps } from '../html/scan.js';
import { splice } from '../html/splice.js';
import type { PageReason } from '../reasons.js';
import { inSlices, promptly, type Steps } from '../steps.js';
import { addBlockStyles } from './add-block-styles.js';
import type { BlockStyle } from './block-styles/block-style.js';
import { type Hints, noHints } from './decide/hints.js';
import { decide } from './decide/schedule.js';
import { gather, withoutFiles } from './gather/gather.js';
import { isStylesheet } from './gather/slots.js';
import { passesIn, stages } from './passes/list.js';
import type { Scanned } from './plan/gathered.js';
import type { ActivePass, Pass, Stage, Stages } from './plan/pass.js';
import { render } from './render/render.js';
import { type Changes, reportOn, type ScriptReport, type SheetReport } from './report.js';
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
  /** How long it may wait for the processor. */
  maxWaitMs?: number;
  /** The view is held back for a comparison: it gets only the passes that measure. */
  isHeldBack?: boolean;
}

export type Rewrite = {
  sheets: SheetReport[];
  scripts: ScriptReport[];
  /** A file was not cached yet, so the same page will come out differently soon. */
  pending: boolean;
  hints: Hints;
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

/** What pages share besides the settings. */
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

export async function rewritePage(
  document: Document,
  load: Loader,
  settings: SiteSettings,
  { blockStyles = [], featurePasses = [] }: Shared = {},
): Promise<Rewrite> {
  let page = await inSlices(scanUnmarked(document.bytes, document.contentType), document.maxWaitMs);
  if (typeof page === 'string') return declined(page);
  if (page.elements.filter(isStylesheet).length > maxStyles) return declined('too-many-styles');
  const { isHeldBack } = document;
  const added =
    !isHeldBack &&
    blockStyles.length > 0 &&
    addBlockStyles(scanned(page, document, settings), blockStyles);
  if (added) page = await inSlices(scanInSteps(added.bytes, document.contentType));
  if (typeof page === 'string') return declined(page);

  const known = scanned(page, document, settings);
  const active = activePasses(known, featurePasses);
  const gathered = isHeldBack
    ? withoutFiles(known)
    : await gather(known, Object.values(active).flat(), load);
  const plan = await promptly(decide(gathered, active));

  const told = { ...reportOn(plan), pending: plan.isPending, hints: plan.hints };
  const changes = { ...(added && { blockStyles: added.count }), ...plan.changes };
  if (Object.keys(changes).length === 0)
    return { reason: isHeldBack ? 'held-back' : 'nothing-to-do', ...told };
  const marks = isHeldBack ? [] : landmarksOf(page);
  return { ...splice(page.bytes, render(plan), marks), changes, ...told };
}

function activePasses({ settings, isHeldBack }: Scanned, featurePasses: Pass[]): Stages {
  const active = {} as Stages;
  for (const stage of Object.keys(stages) as Stage[]) {
    active[stage] = (isHeldBack && stage !== 'measuring' ? [] : passesIn(stage, featurePasses))
      .map((pass) => ({
        pass,
        settings: Reflect.get(settings, pass.name) as ActivePass['settings'],
      }))
      .filter((one) => one.settings.enabled);
  }
  return active;
}

function landmarksOf({ elements, boxes }: Page): number[] {
  const parts = boxes.filter(({ name }) => landmarks.has(name));
  return [...elements, ...parts].map(({ start }) => start).sort((a, b) => a - b);
}

function declined(reason: PageReason): Rewrite {
  return { reason, sheets: [], scripts: [], pending: false, hints: noHints };
}

function scanned(
  page: Page,
  { url, policies, scriptsGetOrigin = false, isHeldBack = false }: Document,
  settings: SiteSettings,
): Scanned {
  const live = page.elements.filter((element) => element.context === 'document');
  const metas = live.filter(
    (element) =>
      element.name === 'meta' &&
      attribute(element, 'http-equiv')?.toLowerCase() === 'content-security-policy',
  );
  const referrers = live.filter(
    (element) =>
      element.name === 'meta' && attribute(element, 'name')?.toLowerCase() === 'referrer',
  );
  const base = live.find(
    (element) => element.name === 'base' && attribute(element, 'href') !== undefined,
  );
  const baseUrl = base && URL.parse(attribute(base, 'href') ?? '', url.href);
  return {
    page,
    url,
    base: base && baseUrl ? { start: base.start, url: baseUrl } : undefined,
    policy: new Policy(
      [...policies, ...metas.map((meta) => attribute(meta, 'content') ?? '')],
      url,
    ),
    policyOffsets: [...metas, ...referrers].map((meta) => meta.start),
    settings,
    scriptsGetOrigin,
    isHeldBack,
    memos: new Map(),
  };
}
