/** The choices that follow from all fates together, so that `render` has only to print. */
import type { Element } from '../../html/page.js';
import { isDeferred } from '../plan/fates.js';
import type { Slot } from '../plan/gathered.js';
import { fateOf, lateFonts, linkedReference, type Plan } from '../plan/plan.js';
import { mayWatch, scriptsBefore } from '../plan/scripts/mentions.js';
import { runsWhenParsed } from '../plan/scripts/scripts.js';
import { type Opening, openingOf, topOf } from './head.js';
import { type Hints, linkHeadersOf } from './hints.js';
import { paintAwaitsGate } from './paint.js';
import { placeOfWatcher } from './watcher.js';

/** What waits at the gate besides the moved scripts. */
export interface AtGate {
  /** The references of the deferred sheets. */
  sheets: string[];
  hasFonts: boolean;
  hasProvisional: boolean;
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

/** All that is needed to write the page. It has a `gate` only if something waits there. */
export interface Decision extends Plan {
  readonly atGate: AtGate | undefined;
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

export function layOut(granted: Plan): Decision {
  const { slots, scripts, additions, preloads } = granted;
  const deferred = slots.filter((slot) => isDeferred(fateOf(granted, slot)));
  const fonts = slots.flatMap((slot) => lateFonts(granted, slot));
  const isHeld =
    deferred.length > 0 || scripts.some((one) => fateOf(granted, one).kind === 'moved');
  const plan = isHeld || fonts.length > 0 ? granted : { ...granted, gate: undefined };
  const { gate } = plan;
  const watcher = placeOfWatcher(plan);
  const hasHints =
    gate !== undefined ||
    watcher === 'head' ||
    !!preloads?.length ||
    additions.some(({ at }) => at === 'opening');
  return {
    ...plan,
    atGate:
      gate === undefined
        ? undefined
        : {
            sheets: [...new Set(deferred.flatMap((slot) => linkedReference(plan, slot) ?? []))],
            hasFonts: fonts.length > 0,
            hasProvisional: deferred.some((slot) => slot.provisional),
            holdsPaint: isHeld && paintAwaitsGate(plan, gate),
            isObserved: scriptsBefore(plan, gate).some(
              (one) => runsWhenParsed(one) && mayWatch(one),
            ),
          },
    watcher,
    top: additions.some(({ at }) => at === 'top') ? topOf(plan.page) : 0,
    opening: openingOf(plan, hasHints),
    vacated: vacatedIn(plan),
    blockLoaderAt: slots.find((slot) => fateOf(plan, slot).kind === 'cut'),
    connectors: fonts.filter((url) => url === fonts.find(({ host }) => host === url.host)),
    hints: linkHeadersOf(plan),
  };
}

function vacatedIn(plan: Plan): [Slot, Placeholder][] {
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
