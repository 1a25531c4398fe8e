/** Loads the page's files, the only I/O of a rewrite, and marks the sheets that must stay in a file. */
import type { Sheet } from '../css/sheet.js';
import { attribute } from '../html/page.js';
import { followImports } from '../assets/imports.js';
import type { Loaded, Loader } from '../assets/loader.js';
import { type Plan, type Slot } from '../plan/plan.js';
import { hasOptionalFont } from '../plan/sheets/optional-fonts.js';
import { cssOf } from '../plan/sheets/slot-css.js';
import { fixScripted, isScripted } from '../plan/sheets/scripted.js';
import { parseNow } from '../css/read.js';
import { loadScripts } from './load-scripts.js';
import { tieVariableUrls } from './variable-urls.js';
import type { Pass } from '../plan/pass.js';

const noRules = parseNow('', { ascii: false })!;

export async function loadFiles(plan: Plan, passes: Pass[], loader: Loader): Promise<void> {
  const waits: Promise<void>[] = [];
  function request(url: URL, use: (loaded: Loaded) => void): void {
    const loaded = loader.load('sheet', url, plan.page.encoding);
    if (loaded instanceof Promise) waits.push(loaded.then(use));
    else use(loaded);
  }

  for (const slot of plan.slots) {
    for (const pass of passes) {
      const file = pass.fileOf?.(plan, slot);
      if (!file) continue;
      request(file, (loaded) => {
        if (loaded === 'pending') slot.tied = loaded;
        else if (typeof loaded !== 'string' && !loaded.file?.provisional) slot.file = loaded;
      });
    }
    // A fixed sheet is read too, since what it holds limits what may be done to the others.
    const { url } = slot;
    if (!url || slot.fixed === 'inert' || slot.fixed === 'policy') continue;
    request(url, (loaded) => {
      accept(plan, slot, loaded);
      if (loaded === 'private') slot.header = loader.privateBy?.('sheet', url, plan.page.encoding);
    });
  }
  waits.push(...loadScripts(plan, loader), ...loadMedia(plan, passes, loader));
  if (waits.length > 0) await Promise.all(waits);
  fixScripted(plan);
  const importers = plan.slots.filter(
    (slot) =>
      (!slot.fixed || (slot.url && isScripted(slot))) && !slot.tied && hasImports(plan, slot),
  );
  if (importers.length > 0) await followAll(plan, importers, passes, loader);
  tieVariableUrls(plan);
  for (const slot of plan.slots) setAsideProvisional(slot);
}

/** The visitor's own copy may hold anything, so no pass may draw conclusions from this one. */
function setAsideProvisional(slot: Slot): void {
  const reason = slot.sheet?.file?.provisional;
  if (!reason) return;
  if (!slot.tied) slot.provisional = slot.sheet;
  slot.tied ??= reason;
  slot.sheet = slot.followed = undefined;
}

function loadMedia(plan: Plan, passes: Pass[], loader: Loader): Promise<void>[] {
  return passes
    .flatMap((pass) => pass.mediaOf?.(plan) ?? [])
    .map(async (url) => void plan.media.set(url.href, await loader.load('media', url)));
}

function hasImports(plan: Plan, slot: Slot): boolean {
  if (!slot.url && plan.base) return false;
  return (cssOf(plan, slot)?.imports.length ?? 0) > 0;
}

async function followAll(plan: Plan, slots: Slot[], passes: Pass[], loader: Loader): Promise<void> {
  const served = new Map(slots.map((slot) => [slot, slot.sheet]));
  await Promise.all(slots.map((slot) => follow(plan, slot, passes, loader)));
  // Only now is every font known. Beside an optional one, no font sheet may load late.
  const taken = slots.filter(({ fonts }) => fonts);
  if (taken.length === 0 || !hasOptionalFont(plan)) return;
  for (const slot of taken) {
    slot.sheet = served.get(slot);
    slot.fonts = slot.followed = undefined;
  }
  await Promise.all(taken.map((slot) => follow(plan, slot, [], loader)));
}

async function follow(plan: Plan, slot: Slot, passes: Pass[], loader: Loader): Promise<void> {
  const { sheet } = slot;
  if (!sheet) return;
  const fonts = new Map<string, URL>();
  const whole = await followImports(sheet, {
    base: plan.url,
    // An import carries no nonce, and the policy covers where it is redirected to as well.
    async load(url, conditions) {
      // A font's link would outlast a stand-in that may not be the visitor's.
      const [late] =
        conditions || sheet.file?.provisional
          ? []
          : passes.flatMap((pass) => pass.takesImport?.(plan, slot, url) ?? []);
      if (late) return fonts.set(late.href, late) && noRules;
      const loaded = plan.policy.allowsSheet(url)
        ? await loader.load('sheet', url, plan.page.encoding)
        : 'policy';
      const source = typeof loaded === 'string' ? undefined : loaded.file?.url;
      return source && !plan.policy.allowsSheet(source) ? 'policy' : loaded;
    },
    maxBytes: plan.settings.limits.sheetBytes,
  });
  if (whole === 'pending') slot.tied = whole;
  else {
    slot.followed = whole !== sheet;
    // They arrive in any order.
    if (slot.followed && fonts.size > 0)
      slot.fonts = [...fonts.keys()].sort().map((href) => fonts.get(href)!);
    slot.sheet = whole;
  }
}

function accept(plan: Plan, slot: Slot, loaded: Loaded): void {
  if (typeof loaded === 'string') {
    slot.tied = loaded;
    return;
  }
  slot.sheet = loaded;
  const { base, policy, url } = plan;
  const source = loaded.file?.url;
  const redirected = source && source.href !== slot.url?.href;
  if (!matchesIntegrity(attribute(slot.element, 'integrity'), loaded)) slot.fixed ??= 'integrity';
  else if (redirected && !policy.allowsSheet(source, attribute(slot.element, 'nonce'))) {
    slot.tied = 'policy';
  } else if (base && (base.url.origin !== url.origin || !policy.allowsBase(base.url))) {
    slot.tied = 'base-url';
  } else if (
    source?.origin !== url.origin &&
    attribute(slot.element, 'crossorigin') !== undefined
  ) {
    // Whether it applies depends on the other host's CORS headers.
    slot.tied = 'fetch-mode';
  }
}

/** Only the strongest algorithm counts. https://www.w3.org/TR/sri/#does-response-match-metadatalist */
function matchesIntegrity(integrity: string | undefined, sheet: Sheet): boolean {
  if (!integrity?.trim()) return true;
  const listed = integrity.split(/\s+/).map((item) => item.split('?')[0] ?? '');
  const strongest = sheet.file?.digests.findLast((digest) =>
    listed.some((item) => item.toLowerCase().startsWith(digest.slice(0, 7))),
  );
  return strongest !== undefined && listed.includes(strongest);
}
