/** The only I/O of a rewrite: loads a page's files, and gives the facts that all else rests on. */
import type { Loader } from '../../assets/loader.js';
import { draftOf } from '../plan/draft.js';
import { type Gathered, isCurrent, type Scanned, type Slot, urlOf } from '../plan/gathered.js';
import { settingsOf, type Stages } from '../plan/pass.js';
import { mayRunUnread } from '../plan/scripts/mentions.js';
import { findScripts, type Script } from '../plan/scripts/scripts.js';
import { cascadeOf } from '../plan/sheets/cascade.js';
import { isHosted } from '../plan/sheets/font-services.js';
import { concernOf } from '../plan/sheets/scripted.js';
import { navigatesInPlace, usesRouter } from './navigation.js';
import { Requests } from './requests.js';
import { ScriptReader } from './scripts.js';
import { followImports, loadSheets } from './sheets.js';
import { findSlots, type Open } from './slots.js';
import { tiedByVariables } from './variable-urls.js';

export async function gather(scanned: Scanned, stages: Stages, loader: Loader): Promise<Gathered> {
  const { page, url, settings } = scanned;
  const files = new Map<string, unknown>();
  const found = draftOf(scanned);
  // The passes that measure look at no sheet or script.
  if (scanned.isHeldBack) return found;

  const slots = findSlots(scanned);
  const scripts: Open<Script>[] = findScripts(page, (element) => urlOf(scanned, element, 'src'));
  const handlers = page.handlers.map((handler) => ({ ...handler }));
  Object.assign(found, { files, slots, scripts, handlers });
  found.hasScripts = handlers.length > 0 || scripts.some(({ timing }) => timing !== 'data');
  for (const one of [...slots, ...scripts])
    if (one.url && one.url.host !== url.host) one.isExternal = loader.isExternal?.(one.url);

  const requests = new Requests(loader, page.encoding);
  const passes = Object.values(stages).flat();
  function askForNeeds(knownFrom: 'markup' | 'sheets'): void {
    for (const pass of passes) {
      if (pass.needs?.knownFrom !== knownFrom || !settingsOf(scanned, pass).enabled) continue;
      const { kind, maxAgeMs } = pass.needs;
      for (const file of pass.needs.urls(found, settingsOf(scanned, pass)))
        requests.ask(kind, file, (loaded) => files.set(`${kind} ${file.href}`, loaded), maxAgeMs);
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
  // Made now, so that it has the served order whichever pass asks first.
  cascadeOf(found);
  found.firstScreen = passes.find((pass) => pass.sees !== undefined)?.sees!(found);
  askForNeeds('sheets');
  await requests.answered();
  found.isPending = requests.isPending || scripts.some((one) => isCurrent(found, one) === false);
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
