/** What the page's scripts say of its elements. */
import { Effect, type Facts } from '../../../js/facts.js';
import type { Gathered } from '../gathered.js';
import { fateOf, type Plan } from '../plan.js';
import { runsEarly, type Script } from './scripts.js';

/** The facts of the scripts that are wanted, and of every handler. */
export function factsOf(
  { scripts, handlers }: Gathered,
  wanted: (script: Script) => boolean = () => true,
): Facts[] {
  return [...scripts.filter(wanted), ...handlers].flatMap(({ facts }) => facts ?? []);
}

/** Whether it runs further down the page than it did. */
function hasLeft(plan: Plan, script: Script): boolean {
  const fate = fateOf(plan, script);
  return fate.kind === 'moved' || (fate.kind === 'postponed' && fate.to !== undefined);
}

/** The scripts that may run before the offset. */
export function scriptsBefore(plan: Plan, offset: number): Script[] {
  return plan.scripts.filter(
    (script) => script.element.start < offset && runsEarly(script) && !hasLeft(plan, script),
  );
}

/** The facts of those scripts, of the data and templates that they may read, and of every handler. */
export function factsBefore(plan: Plan, offset: number): Facts[] {
  const early = scriptsBefore(plan, offset).flatMap(({ facts }) => facts ?? []);
  return [...early, ...factsOf(plan, ({ timing }) => timing === 'data')];
}

/** Where the scripts are that may add a stylesheet to the head. */
export function styleAdders(plan: Plan): number[] {
  return plan.scripts
    .filter(({ facts }) => (facts?.ever.effects ?? 0) & Effect.styles)
    .map(({ element }) => element.start);
}

/** Whether it may see each element that is added to the page. */
export function mayWatch({ facts }: Script): boolean {
  return !facts || (facts.ever.effects & Effect.watches) !== 0;
}

/** Whether it is, or may bring, code that Hoistway has not read. */
export function mayRunUnread({ facts }: Script): boolean {
  return !facts || (facts.ever.effects & (Effect.loads | Effect.opaque)) !== 0;
}
