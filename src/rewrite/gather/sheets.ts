/** Gives each link its CSS, with what that imports, or the reason why it has to stay in its file. */
import { canBeBundled, reservedPath } from '../../assets/bundle-url.js';
import { type ImportTree, joinImports, leavesOf, loadImports } from '../../assets/imports.js';
import type { Loaded } from '../../assets/loader.js';
import type { Sheet } from '../../css/sheet.js';
import { referenceTo } from '../../css/syntax/urls.js';
import { attribute } from '../../html/page.js';
import type { Gathered, Scanned, Slot } from '../plan/gathered.js';
import { isInHeadElement } from '../plan/places.js';
import {
  isFontService,
  isHosted,
  lateFontUrl,
  mayHostFonts,
} from '../plan/sheets/font-services.js';
import { declaresOptionalFont, hasOptionalFace } from '../plan/sheets/optional-fonts.js';
import { isScripted } from '../plan/sheets/scripted.js';
import { matchesIntegrity } from './integrity.js';
import type { Requests } from './requests.js';
import type { Open } from './slots.js';

export function loadSheets(scanned: Scanned, slots: Open<Slot>[], requests: Requests): void {
  for (const slot of slots) {
    // A fixed sheet is read too, since what it holds limits what may be done to the others.
    if (!slot.url || slot.fixed === 'inert' || slot.fixed === 'policy') continue;
    requests.ask('sheet', slot.url, (loaded, cause) => {
      slot.cause = cause;
      accept(scanned, slot, loaded);
    });
  }
}

export async function followImports(
  found: Gathered,
  slots: Open<Slot>[],
  requests: Requests,
): Promise<void> {
  const importers = slots.filter((slot) => {
    if ((slot.tied && slot.tied !== 'remote') || !slot.sheet?.imports.length) return false;
    return slot.url ? !slot.fixed || isScripted(slot) : !slot.fixed && !found.base;
  });
  if (importers.length === 0) return;
  const trees = await Promise.all(importers.map((slot) => treeOf(found, slot, requests)));
  // Beside an optional font, no font sheet may load late.
  const takesFonts =
    !slots.some((slot) => declaresOptionalFont(found, slot)) &&
    !trees.flatMap(leavesOf).some((leaf) => isSheet(leaf) && hasOptionalFace(leaf));

  for (const [index, slot] of importers.entries()) {
    const leaves = leavesOf(trees[index]!);
    if (leaves.includes('pending')) {
      slot.tied = 'pending';
      requests.isPending = true;
      continue;
    }
    const whole = await joinImports(trees[index]!, found.settings.limits.sheetBytes, takesFonts);
    if (whole === slot.sheet) continue;
    const fonts = leaves.flatMap((leaf) => (takesFonts && leaf instanceof URL ? leaf.href : []));
    const imported = leaves.filter(isSheet);
    slot.followed = {
      fonts: [...new Set(fonts)].map((href) => new URL(href)),
      hostsFonts: imported.some(isHosted),
    };
    if (imported.some((one) => one.file?.external && !isHosted(one))) slot.tied = 'remote';
    slot.sheet = whole;
  }
}

const isSheet = (leaf: Loaded | URL): leaf is Sheet => typeof leaf === 'object' && 'text' in leaf;

function treeOf(found: Gathered, slot: Slot, requests: Requests): Promise<ImportTree> {
  const { policy, page } = found;
  const sheet = slot.sheet!;
  const { loader } = requests;
  return loadImports(sheet, {
    base: found.url,
    async load(url, conditions) {
      if (isFontService(url)) {
        const mayHost =
          canHostImports(found, slot) && policy.allowsSheet(url) && mayHostFonts(found, url);
        const faces = mayHost ? await loader.load('sheet', url, page.encoding) : 'foreign';
        requests.isPending ||= faces === 'pending';
        if (typeof faces !== 'string' && !faces.file?.provisional) return faces;
        const late = !conditions && canLinkFonts(found, slot) && lateFontUrl(found, url);
        return late instanceof URL ? late : 'foreign';
      }
      // An import carries no nonce, and the policy covers where it is redirected to as well.
      if (!policy.allowsSheet(url)) return 'policy';
      const loaded = await loader.load('sheet', url, page.encoding);
      const { url: source, external } =
        (typeof loaded === 'string' ? undefined : loaded.file) ?? {};
      // A style element has no link that would go on asking that host.
      if (external && !slot.url) return 'remote';
      return source && !policy.allowsSheet(source) ? 'policy' : loaded;
    },
  });
}

function accept(plan: Scanned, slot: Open<Slot>, loaded: Loaded): void {
  if (typeof loaded === 'string') {
    slot.tied = loaded;
    return;
  }
  if (isHosted(loaded)) {
    const isPlain = attribute(slot.element, 'integrity') === undefined && !loaded.file?.provisional;
    if (isPlain && mayHostFonts(plan, slot.url!)) slot.sheet = loaded;
    else slot.tied = 'foreign';
    return;
  }
  slot.sheet = loaded;
  const { base, policy, url } = plan;
  const source = loaded.file?.url;
  const mode = attribute(slot.element, 'crossorigin');
  const redirected = source && source.href !== slot.url?.href;
  if (!matchesIntegrity(slot.element, loaded.file?.digests)) slot.fixed ??= 'integrity';
  else if (redirected && !policy.allowsSheet(source, attribute(slot.element, 'nonce'))) {
    slot.tied = 'policy';
  } else if (base && (base.url.origin !== url.origin || !policy.allowsBase(base.url))) {
    slot.tied = 'base-url';
  } else if (loaded.file?.external) {
    // A browser refuses a file that it has to check, unless it came by CORS.
    const isApplied =
      mode === undefined
        ? !attribute(slot.element, 'integrity')
        : loaded.file.external.isOpen && !/^use-credentials$/i.test(mode);
    slot.tied = isApplied ? 'remote' : 'fetch-mode';
  } else if (source?.origin !== url.origin && mode !== undefined) {
    // Whether it applies depends on the other host's CORS headers.
    slot.tied = 'fetch-mode';
  }
}

/** Whether `fonts` may load the font services' sheets that the slot imports, by links of their own. */
function canLinkFonts(found: Gathered, slot: Slot): boolean {
  // A font's link would outlast a stand-in that may not be the visitor's.
  if (!found.settings.fonts.enabled || slot.sheet?.file?.provisional) return false;
  return !slot.fixed && isInHeadElement(found, slot) && !found.usesRouter;
}

/** The file itself would still import from the service, so the page has to do without it. */
function canHostImports({ policy, url }: Gathered, slot: Slot): boolean {
  if (slot.fixed || slot.tied || slot.sheet?.file?.provisional || slot.sheet?.file?.guarded)
    return false;
  if (!slot.url) return true;
  return canBeBundled(referenceTo(slot.url, url)) && policy.allowsSheet(new URL(reservedPath, url));
}
