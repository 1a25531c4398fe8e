/** The way of a page: scan, gather, decide, render. Knows nothing of HTTP. */
import type { Loader } from '../assets/loader.js';
import type { BlockStyle } from './block-styles/block-style.js';
import type { Settings } from '../config/schema.js';
import { attribute, marker, type Page } from '../html/page.js';
import { Policy } from '../html/policy.js';
import { scanInSteps } from '../html/scan.js';
import { splice } from '../html/splice.js';
import { passes } from './passes/list.js';
import type { Scanned } from './plan/gathered.js';
import { fateOf, type Plan } from './plan/plan.js';
import type { PageReason } from '../reasons.js';
import { inSlices, promptly, type Steps } from '../steps.js';
import { addBlockStyles } from './add-block-styles.js';
import { decide } from './decide/schedule.js';
import type { Pass } from './plan/pass.js';
import { fieldEdits } from '../features/field/pass.js';
import { gather } from './gather/gather.js';
import { isStylesheet } from './gather/slots.js';
import { type Hints, hintsFor, noHints } from './render/hints.js';
import { render } from './render/render.js';
import { type Changes, reportOn, type ScriptReport, type SheetReport } from './report.js';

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
  settings: Settings,
  { blockStyles = [] }: Shared = {},
): Promise<Rewrite> {
  let page = await inSlices(scanUnmarked(document.bytes, document.contentType), document.maxWaitMs);
  if (typeof page === 'string') return declined(page);
  if (page.elements.filter(isStylesheet).length > maxStyles) return declined('too-many-styles');
  if (document.isHeldBack) {
    const edits = fieldEdits(scanned(page, document, settings), 'origin');
    const told = declined('held-back');
    return edits.length === 0
      ? told
      : { ...told, reason: undefined, ...splice(page.bytes, edits), changes: { field: 1 } };
  }
  const added =
    blockStyles.length > 0 && addBlockStyles(scanned(page, document, settings), blockStyles);
  if (added) page = await inSlices(scanInSteps(added.bytes, document.contentType));
  if (typeof page === 'string') return declined(page);

  const enabled = passes.filter((pass) => settings[pass.name].enabled);
  const gathered = await gather(scanned(page, document, settings), enabled, load);
  let plan = await promptly(decide(gathered, settings));
  if (!(await areInlinedCurrent(plan, load))) {
    const inlineScripts = { ...settings.inlineScripts, enabled: false };
    plan = await promptly(decide({ ...gathered, isPending: true }, { ...settings, inlineScripts }));
  }

  const told = {
    ...reportOn(plan),
    pending: plan.isPending,
    hints: hintsFor(plan),
  };
  const field = settings.field.enabled ? fieldEdits(plan, 'hoistway') : [];
  const changes = {
    ...(added && { blockStyles: added.count }),
    ...plan.changes,
    ...(field.length > 0 && { field: 1 }),
  };
  if (Object.keys(changes).length === 0) return { reason: 'nothing-to-do', ...told };
  return {
    ...splice(page.bytes, [...field, ...render(plan)], landmarksOf(page)),
    changes,
    ...told,
  };
}

/** An old script in the page would break the new ones that call it, so the origin confirms each. */
async function areInlinedCurrent(plan: Plan, loader: Loader): Promise<boolean> {
  const inlined = plan.scripts.filter((script) => fateOf(plan, script).kind === 'inlined');
  const answers = inlined.map(async ({ url, digest }) => {
    const file = await loader.load('classic', url!, plan.page.encoding, 0);
    return typeof file === 'object' && file.digest === digest;
  });
  return (await Promise.all(answers)).every(Boolean);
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
  { url, policies, scriptsGetOrigin = false }: Document,
  settings: Settings,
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
    memos: new Map(),
  };
}
