/** The only I/O of a rewrite: loads a page's files, and gives the facts that all else rests on. */
import type { KindName } from '../../assets/kinds/list.js';
import type { Loader } from '../../assets/loader.js';
import type { Settings } from '../../config/schema.js';
import type { PassName } from '../passes/list.js';
import { type Gathered, type Scanned, type Slot, urlOf } from '../plan/gathered.js';
import type { Pass } from '../plan/pass.js';
import { mayRunUnread } from '../plan/scripts/mentions.js';
import { findScripts } from '../plan/scripts/scripts.js';
import { isHosted } from '../plan/sheets/font-services.js';
import { concernOf } from '../plan/sheets/scripted.js';
import { navigatesInPlace, usesRouter } from './navigation.js';
import { Requests } from './requests.js';
import { ScriptReader } from './scripts.js';
import { followImports, loadSheets } from './sheets.js';
import { findSlots, type Open } from './slots.js';
import { tiedByVariables } from './variable-urls.js';

export async function gather(scanned: Scanned, passes: Pass[], loader: Loader): Promise<Gathered> {
  const { page } = scanned;
  const slots = findSlots(scanned);
  const scripts = findScripts(page, (element) => urlOf(scanned, element, 'src'));
  const handlers = page.handlers.map((handler) => ({ ...handler }));
  const files = new Map<string, unknown>();
  const found: Open<Gathered> = {
    ...scanned,
    slots,
    scripts,
    handlers,
    files,
    isPending: false,
    hasScripts: handlers.length > 0 || scripts.some(({ timing }) => timing !== 'data'),
    navigatesInPlace: false,
    usesRouter: false,
  };

  const requests = new Requests(loader, page.encoding);
  loadSheets(scanned, slots, requests);
  const reader = new ScriptReader(scanned, requests);
  reader.read(scripts, handlers);
  const want = (list: [KindName, URL][] = []): void => {
    for (const [kind, url] of list)
      requests.ask(kind, url, (file) => files.set(`${kind} ${url.href}`, file));
  };
  for (const pass of passes) want(pass.wants?.(found));
  await requests.answered();
  await reader.followAliases(scripts);

  found.navigatesInPlace = navigatesInPlace(found);
  found.usesRouter = usesRouter(found);
  fixScripted(found, slots);
  await followImports(found, slots, passes, requests);
  for (const slot of tiedByVariables(found) as Open<Slot>[]) slot.tied ??= 'variable-url';
  slots.forEach(setAsideProvisional);
  for (const pass of passes)
    want(pass.wantsWithSheets?.(found, (scanned.settings as Settings)[pass.name as PassName]));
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
