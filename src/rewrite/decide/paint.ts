/**
 * A simple model of when a new visitor's first paint comes, in round trips after the request. It is
 * good for telling which of two plans is sooner, and for nothing else.
 */
import { usesAny } from '../../js/facts.js';
import { blockersOf } from '../plan/blockers.js';
import { holdsFirstPaint } from '../plan/places.js';
import { fateOf, type Plan, writtenCss } from '../plan/plan.js';
import { isHosted } from '../plan/sheets/font-services.js';

/** What a server sends before it hears back. Each round trip doubles that. */
const firstFlight = 11_000;
/** How much each shrinks in transfer. */
const [markupRatio, scriptRatio] = [5, 3];
/** About what fills a first screen, and what a file of unknown size may have. */
const [screenBytes, unknownBytes] = [20_000, 30_000];
/** The page's round trip, three to connect to another host, and one for the file. */
const foreignRounds = 5;
const idleRounds = 0.5;

const roundsFor = (bytes: number): number => Math.max(1, Math.log2(1 + bytes / firstFlight));

/** `screens` says which count: a sheet under a media query blocks on `some`, but not on `all`. */
export function roundsToPaint(plan: Plan, screens: 'some' | 'all'): number {
  const { page, url } = plan;
  let added = 0;
  for (const slot of plan.slots)
    if (slot.url && !isHosted(slot.sheet))
      added += (writtenCss(plan, slot)?.length ?? 0) / markupRatio;
  for (const script of plan.scripts)
    if (fateOf(plan, script).kind === 'inlined') added += script.file!.size / scriptRatio;

  const blockers = blockersOf(plan).filter(
    (one) => screens === 'some' || !('media' in one) || /^(screen)?$/.test(one.media),
  );
  const screenEnd = Math.min(page.contentEnd, page.bodyStart + screenBytes);
  if (blockers.length === 0) return roundsFor(added + screenEnd / markupRatio);

  // The server has the whole page under way before it is asked for a file.
  let bytes = added + page.bytes.length / markupRatio;
  let least = 2;
  for (const one of blockers) {
    const isForeign = one.url && one.url.host !== url.host;
    const isChained = 'sheet' in one && (!!one.sheet?.imports.length || (one.url && one.followed));
    least = Math.max(least, isForeign ? foreignRounds : isChained ? 3 : 2);
    if (isForeign) continue;
    if ('sheet' in one) bytes += (one.sheet?.bytes.length ?? unknownBytes) / markupRatio;
    else bytes += (one.file?.size ?? unknownBytes) / scriptRatio;
  }
  // Added CSS can push their tags out of the first flight, and the link then idles.
  const lastTag = blockers.reduce((last, { element }) => Math.max(last, element.start), 0);
  const isFoundLate = added + lastTag / markupRatio > firstFlight;
  return Math.max(least, roundsFor(bytes)) + (isFoundLate ? idleRounds : 0);
}

/**
 * Whether a script far down the body, but before the gate, gives the body or the root a class that
 * the CSS needs. At the origin the wait for the sheets hides the page without it. Here the first
 * paint has to wait until the parser has come that far.
 */
export function paintAwaitsGate(plan: Plan, gate: number): boolean {
  const { page, slots, scripts } = plan;
  if (plan.base) return false;
  const isStyled = (name: string): boolean =>
    !page.names.has(name) && slots.some(({ sheet }) => sheet?.names.has(name));
  return scripts.some(({ element, timing, facts }) => {
    if (!facts || timing !== 'inline' || element.parent === 'head' || element.start >= gate)
      return false;
    const uses = (...names: string[]): boolean => usesAny(facts.now, ...names);
    if (!uses('.body', '.documentElement') || !uses('.className', '.classList')) return false;
    const isLate = !holdsFirstPaint(plan, element.start);
    return isLate && [...facts.words].some((word) => isStyled(`.${word}`));
  });
}
