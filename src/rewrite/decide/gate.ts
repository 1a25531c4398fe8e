/**
 * The place in the body where the parser waits for all that was taken off the head. From there on
 * the document is as the origin's was. It stands as late as it can.
 */
import { attributesOf } from '../../html/boxes.js';
import { attribute, type Box } from '../../html/page.js';
import { Effect, type Facts } from '../../js/facts.js';
import { isDeferred } from '../../plan/fates.js';
import { canAppendToBody, holdsFirstPaint } from '../../plan/places.js';
import { fateOf, type Plan } from '../../plan/plan.js';
import { dependsOn, isCalledTooSoon, reachOf } from '../../plan/scripts/dependence.js';
import { runsEarly, type Script } from '../../plan/scripts/scripts.js';

const needsSheets = Effect.measures | Effect.sheets | Effect.opaque;

interface Waiting {
  moved: Script[];
  /** The offset of the first blocking script that was not read. Any call after it may reach it. */
  unreadFrom: number;
}

/** Undefined where no place is both safe and late enough. */
export function findGate(plan: Plan, moved: Script[] = []): number | undefined {
  const { bodyStart, bodyEnd } = plan.page;
  const unread = plan.scripts.find(({ timing, facts }) => timing === 'blocking' && !facts);
  const waiting = { moved, unreadFrom: unread?.element.start ?? Infinity };
  const closing = plan.scripts.find(
    (script) => script.element.parent !== 'head' && closesGate(plan, script, waiting),
  );
  let gate = closing ? placeBefore(plan, closing) : bodyEnd;

  for (const { at, name, facts } of plan.handlers) {
    if (at >= gate) break;
    // The body's own stand for the window's, which a script may have set before.
    if (at < bodyStart && moved.some((one) => one.facts?.now.defines.has(name))) return undefined;
    if (at < bodyStart && at >= plan.page.headEnd && name === 'onload') continue;
    const firesAlone = /^on(load|error|animation|toggle|focus)/.test(name);
    // One that does not parse does nothing.
    if (facts && needsGate(plan, facts, Infinity, waiting, firesAlone)) gate = at;
  }
  if (moved.length > 0) gate = Math.min(gate, firstOwnFrame(plan)?.start ?? gate);
  if (gate === bodyEnd) return canAppendToBody(plan) ? gate : undefined;
  return holdsFirstPaint(plan, gate) ? undefined : gate;
}

/** A page of the same origin can call into its parent, and has not been read. */
function firstOwnFrame({ page, url }: Plan): Box | undefined {
  return page.boxes.find((box) => {
    if (box.name !== 'iframe') return false;
    const tag = { attributes: attributesOf(page, box) };
    const sandbox = attribute(tag, 'sandbox');
    if (sandbox !== undefined && !/allow-same-origin/i.test(sandbox)) return false;
    if (/<script/i.test(attribute(tag, 'srcdoc') ?? '')) return true;
    const source = attribute(tag, 'src')?.trim();
    return !!source && URL.parse(source, url.href)?.host === url.host;
  });
}

function closesGate(plan: Plan, script: Script, waiting: Waiting): boolean {
  const { moved } = waiting;
  const { timing, facts, element } = script;
  if (!runsEarly(script)) return timing === 'legacy' && moved.length > 0;
  if (timing === 'blocking') return true;
  // An async script has no order against the sheets at the origin either.
  if (!facts) return timing === 'inline' || moved.length > 0;
  return needsGate(plan, facts, element.start, waiting, timing === 'inline');
}

function needsGate(
  plan: Plan,
  facts: Facts,
  at: number,
  { moved, unreadFrom }: Waiting,
  seesSheets: boolean,
): boolean {
  const reach = reachOf(plan, facts, at);
  if (dependsOn(plan, reach, moved) || isCalledTooSoon(plan, facts, at, moved)) return true;
  if (!seesSheets) return false;
  const wanted = unreadFrom < at ? needsSheets | Effect.callsOut : needsSheets;
  return reach.some(({ effects }) => effects & wanted);
}

/** Inside an SVG, the gate's elements would not be HTML's. */
function placeBefore({ page }: Plan, { element }: Script): number {
  let box = page.boxes.findLast(({ start }) => start <= element.start);
  let { start } = element;
  for (; box; box = box.parent) if (/^(svg|math|select)$/.test(box.name)) start = box.start;
  return start;
}

/**
 * Whether a script far down the body, but before the gate, gives the body or the root a class that
 * the CSS needs. At the origin the wait for the sheets hides the page without it. Here the first
 * paint has to wait until the parser has come that far.
 */
export function paintAwaitsGate(plan: Plan): boolean {
  const { gate, page, slots, scripts } = plan;
  const isHeld =
    slots.some((slot) => isDeferred(fateOf(plan, slot))) ||
    scripts.some((script) => fateOf(plan, script).kind === 'moved');
  if (gate === undefined || !isHeld || plan.base) return false;
  const isStyled = (name: string): boolean =>
    !page.names.has(name) && slots.some(({ sheet }) => sheet?.names.has(name));
  return scripts.some(({ element, timing, facts }) => {
    if (!facts || timing !== 'inline' || element.parent === 'head' || element.start >= gate)
      return false;
    const usesAny = (...names: string[]): boolean => names.some((name) => facts.now.uses.has(name));
    if (!usesAny('.body', '.documentElement') || !usesAny('.className', '.classList')) return false;
    return (
      !holdsFirstPaint(plan, element.start) && [...facts.words].some((word) => isStyled(`.${word}`))
    );
  });
}
