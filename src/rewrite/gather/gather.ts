/** The only I/O of a rewrite: loads a page's files, and gives the facts that all else rests on. */
import type { Loader } from '../../assets/loader.js';
import { type Gathered, type Scanned, type Slot, urlOf } from '../plan/gathered.js';
import type { ActivePass } from '../plan/pass.js';
import { inlinableScripts } from '../plan/scripts/inlinable.js';
import { mayRunUnread } from '../plan/scripts/mentions.js';
import { findScripts, type Script } from '../plan/scripts/scripts.js';
import { isHosted } from '../plan/sheets/font-services.js';
import { concernOf } from '../plan/sheets/scripted.js';
import { navigatesInPlace, usesRouter } from './navigation.js';
import { Requests } from './requests.js';
import { ScriptReader } from './scripts.js';
import { followImports, loadSheets } from './sheets.js';
import { findSlots, type Open } from './slots.js';
import { tiedByVariables } from './variable-urls.js';

/** The page as if it had no sheets or scripts, which is all that the passes that measure need. */
export function withoutFiles(scanned: Scanned): Gathered {
  return {
    ...scanned,
    slots: [],
    scripts: [],
    handlers: [],
    files: new Map(),
    isPending: false,
    hasScripts: false,
    navigatesInPlace: false,
    usesRouter: false,
  };
}

export async function gather(
  scanned: Scanned,
  passes: ActivePass[],
  loader: Loader,
): Promise<Gathered> {
  const { page, url, settings } = scanned;
  const slots = findSlots(scanned);
  const scripts: Open<Script>[] = findScripts(page, (element) => urlOf(scanned, element, 'src'));
  const handlers = page.handlers.map((handler) => ({ ...handler }));
  const files = new Map<string, unknown>();
  const hasScripts = handlers.length > 0 || scripts.some(({ timing }) => timing !== 'data');
  const found = { ...withoutFiles(scanned), slots, scripts, handlers, files, hasScripts };
  for (const one of [...slots, ...scripts])
    if (one.url && one.url.host !== url.host) one.isExternal = loader.isExternal?.(one.url);

  const requests = new Requests(loader, page.encoding);
  function askForNeeds(knownFrom: 'markup' | 'sheets'): void {
    for (const {
      pass: { needs },
      settings: own,
    } of passes) {
      if (needs?.knownFrom !== knownFrom) continue;
      for (const file of needs.urls(found, own))
        requests.ask(needs.kind, file, (loaded) => files.set(`${needs.kind} ${file.href}`, loaded));
    }
  }

  loadSheets(scanned, slots, requests);
  const reader = new ScriptReader(scanned, requests);
  reader.read(scripts, handlers);
  askForNeeds('markup');
  await requests.answered();
  await reader.followAliases(scripts);
  for (const script of scripts)
    if (script.digest && settings.move.trust.includes(script.digest)) script.isTrusted = true;

  found.navigatesInPlace = navigatesInPlace(found);
  found.usesRouter = usesRouter(found);
  fixScripted(found, slots);
  await followImports(found, slots, requests);
  for (const slot of tiedByVariables(found) as Open<Slot>[]) slot.tied ??= 'variable-url';
  slots.forEach(setAsideProvisional);
  askForNeeds('sheets');
  reader.confirm(inlinableScripts(found));
  await requests.answered();
  found.isPending = requests.isPending;
  return found;
}

function fixScripted(found: Gathered, slots: Open<Slot>[]): void {
  const concern = concernOf([...found.scripts, ...found.handlers]);
  // Nothing could follow what an unread script does to a link.
  const isUnwatched =
    !found.policy.allowsInline('script') &&
    found.scripts.some((script) => script.timing !== 'data' && mayRunUnread(script));
  for (const slot of slots) {
    // A script that walks the links cannot read a font service's rules at the origin either.
    const isSpared = slot.fixed || (isHosted(slot.sheet) && concern(slot)?.name === 'link');
    const cause = isSpared ? undefined : concern(slot);
    if (found.navigatesInPlace) slot.fixed ??= 'in-place';
    else if (slot.url && found.usesRouter && !found.scriptsGetOrigin) slot.fixed ??= 'router';
    else if (cause) Object.assign(slot, { fixed: 'scripted', cause });
    else if (slot.url && isUnwatched && !isHosted(slot.sheet)) slot.tied ??= 'policy';
  }
}

/** The visitor's own copy may hold anything, so no pass may draw conclusions from this one. */
function setAsideProvisional(slot: Open<Slot>): void {
  const reason = slot.sheet?.file?.provisional;
  if (!reason) return;
  if (!slot.tied) slot.provisional = slot.sheet;
  slot.tied ??= reason;
  slot.sheet = slot.followed = undefined;
}
