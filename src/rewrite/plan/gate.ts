/**
 * The place in the body where the parser waits for all that was taken off the head. From there on
 * the document is as the origin's was. It stands as late as it can.
 */
import { attribute, type Box } from '../../html/page.js';
import { anyName, Effect, type Facts, usesAny } from '../../js/facts.js';
import type { Gathered } from './gathered.js';
import { phone } from './images/screens.js';
import { canAppendToBody, holdsFirstPaint } from './places.js';
import { callsOf, definersIn } from './scripts/callees.js';
import { mayKnow, sharedWith } from './scripts/passing.js';
import { type Cause, type ReadHandler, runsEarly, type Script } from './scripts/scripts.js';

const needsSheets = Effect.measures | Effect.sheets | Effect.opaque;

/** `at` is undefined where no place is both safe and late enough. `cause` is what it stands before. */
interface Gate {
  at: number | undefined;
  cause: Cause | undefined;
}

export function findGate(plan: Gathered, moved: Script[] = []): Gate {
  const { headEnd, bodyStart, bodyEnd } = plan.page;
  const arranger = firstScreensArranger(plan);
  if (arranger) return { at: undefined, cause: { by: arranger, name: 'style' } };
  let [at, cause]: [number, Cause?] = [bodyEnd];
  for (const script of plan.scripts) {
    const need = script.element.parent === 'head' ? undefined : needOfScript(plan, script, moved);
    if (need === undefined) continue;
    [at, cause] = [placeBefore(plan, script), { by: script, name: need }];
    break;
  }

  for (const handler of plan.handlers) {
    const { name } = handler;
    if (handler.at >= at) break;
    // The body's handlers replace the window's, which a moved script may have set.
    const isReplaced =
      handler.at < bodyStart && moved.some(({ facts }) => facts?.defines.has(name));
    if (!isReplaced && handler.at < bodyStart && handler.at >= headEnd && name === 'onload')
      continue;
    if (isReplaced || isNeededBy(plan, handler, moved)) [at, cause] = [handler.at, { name }];
  }
  const frame = moved.length > 0 ? firstOwnFrame(plan) : undefined;
  if (frame && frame.start < at) [at, cause] = [frame.start, { name: 'iframe' }];
  const isSafe = at === bodyEnd ? canAppendToBody(plan) : !holdsFirstPaint(plan, at);
  return { at: isSafe ? at : undefined, cause };
}

/**
 * An inline script amid the first screen that measures an element and sets a style, as to make room
 * for a header. The origin runs it before its first paint. Behind a gate, the page would show without it.
 */
function firstScreensArranger({ page, scripts }: Gathered): Script | undefined {
  for (const script of scripts) {
    const { element, timing, facts, isTrusted } = script;
    if (element.parent === 'head') continue;
    // The origin paints while it waits for a file, too.
    if (timing === 'blocking') break;
    if (timing !== 'inline' || !facts || isTrusted) continue;
    if (!(facts.now.effects & Effect.measures) || !usesAny(facts.now, '.style')) continue;
    const [next, last] = [page.boxes.find(({ start }) => start >= element.end), page.boxes.at(-1)!];
    const isAmid = next && next.textBefore < phone.text && last.textBefore > next.textBefore;
    return isAmid ? script : undefined;
  }
  return undefined;
}

/** The name by which it may need what is behind the gate. Empty where no one name decides. */
function needOfScript(plan: Gathered, script: Script, moved: Script[]): string | undefined {
  const { timing, facts, element } = script;
  if (timing === 'blocking') return '';
  if (!runsEarly(script)) return timing === 'legacy' && moved.length > 0 ? '' : undefined;
  if (script.isTrusted) return undefined;
  if (!facts) return timing === 'inline' || moved.length > 0 ? '' : undefined;
  // An async script has no order against the sheets at the origin either.
  if (timing === 'inline' && looksAtSheets(plan, facts, element.start)) return '';
  return sharedWith(facts, moved)?.replace(/^\W+/, '');
}

function isNeededBy(plan: Gathered, handler: ReadHandler, moved: Script[]): boolean {
  const { name, facts, unread, at } = handler;
  // A handler that does not parse does nothing.
  if (!facts) return unread !== 'malformed';
  if (/^on(load|error|animation|toggle|focus)/.test(name))
    return looksAtSheets(plan, facts, Infinity) || sharedWith(facts, moved) !== undefined;
  // A visitor's click has no order against the scripts that follow, so it may name their functions.
  const comesLater = (used: string): boolean =>
    !/^[.@*]/.test(used) &&
    (definersIn(plan).get(used)?.[0]?.element.start ?? 0) > at &&
    !moved.some((one) => one.facts && mayKnow(one.facts, used));
  const shared = facts.shared.filter((used) => !comesLater(used));
  return sharedWith({ ...facts, shared }, moved) !== undefined;
}

function looksAtSheets(plan: Gathered, { early, ever }: Facts, at: number): boolean {
  if (early & needsSheets) return true;
  if (!(early & Effect.callsOut)) return false;
  const isUnknown = ({ timing, facts, element }: Script): boolean =>
    timing === 'blocking' && element.start < at && (!facts || facts.defines.has(anyName));
  return (
    callsOf(plan, ever, at).some(({ callee }) => callee.facts!.ever.effects & needsSheets) ||
    plan.scripts.some((one) => isUnknown(one) && (one.facts?.ever.effects ?? ~0) & needsSheets)
  );
}

/** A page of the same origin can call into its parent, and has not been read. */
function firstOwnFrame({ page, url }: Gathered): Box | undefined {
  return page.boxes.find((box) => {
    if (!/^(iframe|object|embed)$/.test(box.name)) return false;
    const sandbox = attribute(box, 'sandbox');
    if (sandbox !== undefined && !/allow-same-origin/i.test(sandbox)) return false;
    if (attribute(box, 'srcdoc')) return true;
    const source = attribute(box, box.name === 'object' ? 'data' : 'src')?.trim();
    const address = source ? URL.parse(source, url.href) : null;
    return address?.protocol === 'javascript:' || address?.host === url.host;
  });
}

/** Inside an SVG, the gate's elements would not be HTML's. */
function placeBefore({ page }: Gathered, { element }: Script): number {
  let box = page.boxes.findLast(({ start }) => start <= element.start);
  let { start } = element;
  for (; box; box = box.parent) if (/^(svg|math|select)$/.test(box.name)) start = box.start;
  return start;
}
