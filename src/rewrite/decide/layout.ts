/** The choices that follow from all fates together, so that `render` has only to print. */
import type { Element } from '../../html/page.js';
import { blockersOf } from '../plan/blockers.js';
import { draftOf } from '../plan/draft.js';
import type { Slot } from '../plan/gathered.js';
import {
  type Addition,
  fateOf,
  isDeferred,
  lateFonts,
  linkedReference,
  type Plan,
  writtenCss,
} from '../plan/plan.js';
import { mayRunUnread, mayWatch, scriptsBefore } from '../plan/scripts/mentions.js';
import { runsWhenParsed } from '../plan/scripts/scripts.js';
import { walksLinks } from '../plan/sheets/scripted.js';
import { type Opening, openingOf, topOf } from './head.js';
import { type Hints, linkHeadersOf } from './hints.js';
import { paintAwaitsGate } from './paint.js';

/** The gate, and what waits there besides the moved scripts. */
interface Gate {
  at: number;
  /** The references of the deferred sheets. */
  sheets: string[];
  hasFonts: boolean;
  hasProvisional: boolean;
  /**
   * Its sheets get a high priority. At a browser's lowest, they and all scripts would wait for every
   * image of the page. A file that blocks the first paint has to go first, though.
   */
  isUrgent: boolean;
  /** The first paint waits until the parser has come to the gate. */
  holdsPaint: boolean;
  /** A script in the head may see the moved ones arrive, and must not see them twice. */
  isObserved: boolean;
}

/**
 * What is left where a sheet was: an idle link for scripts to find, or an empty element that keeps
 * the positions of its siblings. A `gap` has the sheet's own tag, which selectors may name.
 */
export type Placeholder = 'idle-link' | 'template' | 'gap' | 'none';

/** All that is needed to write the page. */
export interface Decision extends Plan {
  /** Undefined where nothing waits for a gate. */
  readonly usedGate: Gate | undefined;
  readonly watcher: 'head' | 'gate' | undefined;
  /** The offset of the additions for the `top`. */
  readonly top: number;
  readonly opening: Opening | undefined;
  readonly vacated: [Slot, Placeholder][];
  /** The script that loads the rest of the cut sheets goes ahead of this one. */
  readonly blockLoaderAt: Slot | undefined;
  /** The first late sheet of each font service, whose link is followed by `connectFonts`. */
  readonly connectors: URL[];
  readonly hints: Hints;
}

export function layOut(plan: Plan): Decision {
  const adds = (where: Addition['at']): boolean => plan.additions.some(({ at }) => at === where);
  const fonts = plan.slots.flatMap((slot) => lateFonts(plan, slot));
  const usedGate = gateOf(plan, fonts.length > 0);
  const watcher = placeOfWatcher(plan, usedGate?.at);
  const hasHints = !!usedGate || watcher === 'head' || !!plan.preloads?.length || adds('opening');
  return Object.assign(draftOf(plan), {
    usedGate,
    watcher,
    top: adds('top') ? topOf(plan.page) : 0,
    opening: openingOf(plan, hasHints),
    vacated: vacatedIn(plan),
    blockLoaderAt: plan.slots.find((slot) => fateOf(plan, slot).kind === 'cut'),
    connectors: fonts.filter((url) => url === fonts.find(({ host }) => host === url.host)),
    hints: linkHeadersOf(plan),
  });
}

function gateOf(plan: Plan, hasFonts: boolean): Gate | undefined {
  const { gate: at, slots, scripts } = plan;
  const deferred = slots.filter((slot) => isDeferred(plan, slot));
  const isHeld = deferred.length > 0 || scripts.some((one) => fateOf(plan, one).kind === 'moved');
  if (at === undefined || (!isHeld && !hasFonts)) return undefined;
  return {
    at,
    sheets: [...new Set(deferred.flatMap((slot) => linkedReference(plan, slot) ?? []))],
    hasFonts,
    hasProvisional: deferred.some((slot) => slot.provisional),
    isUrgent: blockersOf(plan).length === 0,
    holdsPaint: isHeld && paintAwaitsGate(plan, at),
    isObserved: scriptsBefore(plan, at).some((one) => runsWhenParsed(one) && mayWatch(one)),
  };
}

/** Where a page needs `watchLinks`: as late as it can be, to keep it out of the first paint's way. */
function placeOfWatcher(plan: Plan, gate: number | undefined): Decision['watcher'] {
  const { url } = plan;
  if (!plan.hasScripts || !plan.policy.allowsInline('script')) return undefined;
  const isEarly =
    gate === undefined ||
    scriptsBefore(plan, gate).some((one) => mayRunUnread(one) || walksLinks(one));
  const isAway = (slot: Slot): boolean => {
    const fate = fateOf(plan, slot);
    if (slot.place === 'copy' || fate.kind === 'bundled' || fate.kind === 'dropped') return true;
    if (!writtenCss(plan, slot)) return false;
    // The gate takes the stand-in of a sheet that it can see.
    return (
      isEarly || !isDeferred(plan, slot) || (slot.sheet?.file?.url ?? url).origin !== url.origin
    );
  };
  if (![...plan.slots, ...plan.dropped].some((slot) => slot.url && isAway(slot))) return undefined;
  return isEarly ? 'head' : 'gate';
}

function vacatedIn(plan: Plan): Decision['vacated'] {
  const vacated = [
    ...plan.slots.filter((slot) => slot.place === 'hoisted'),
    ...plan.dropped.filter((slot) => slot.place !== 'copy'),
  ];
  const gone = new Set(vacated.map((slot) => slot.element));
  const tailIsFree = vacated.length > 0 && canShortenTail(plan, gone);
  return vacated.map((slot) => {
    const { start, parent } = slot.element;
    const inTail = start >= plan.page.contentEnd;
    if (plan.hasScripts && slot.url && fateOf(plan, slot).kind === 'dropped')
      return [slot, 'idle-link'];
    if (parent === 'head' || (parent === 'body' && inTail && tailIsFree)) return [slot, 'none'];
    return [slot, parent === 'content' && !inTail ? 'gap' : 'template'];
  });
}

/** Whether elements can leave the end of the body without a selector such as :last-child noticing. */
function canShortenTail(plan: Plan, gone: Set<Element>): boolean {
  const stillFollowed = plan.page.elements.some(
    (element) =>
      element.parent === 'body' && element.start >= plan.page.contentEnd && !gone.has(element),
  );
  return plan.slots.every(({ sheet: css }) => {
    if (!css) return stillFollowed;
    if (css.traits.has('counts-back')) return false;
    return stillFollowed || !css.traits.has('tests-last');
  });
}
