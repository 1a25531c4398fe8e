/** What a script does together with the scripts that it calls, and whether its order can matter. */
import { anyName, type Conduct, Effect, type Facts } from '../../js/facts.js';
import { perPage } from '../gathered.js';
import { isOpen, type Plan } from '../plan.js';
import { calledBy, isDefined } from './callees.js';
import { mayRunUnread } from './mentions.js';
import { runsEarly, type Script } from './scripts.js';

/** After these, code that was never read may do anything. */
const unbounded = Effect.loads | Effect.opaque | Effect.writes;

/** Bounds the work for each script. Past this many moved ones, every script follows them. */
const maxCompared = 200;

function shares(some: Set<string>, others: Set<string>): boolean {
  if (some.size === 0 || others.size === 0) return false;
  if (some.has(anyName) || others.has(anyName)) return true;
  const [few, many] = some.size < others.size ? [some, others] : [others, some];
  for (const name of few) if (many.has(name)) return true;
  return false;
}

/** The effects of loading it, those of the functions that it calls in other scripts included. */
export function effectsOfLoading(plan: Plan, { element }: Script, { now }: Facts): number {
  const { names } = plan.page;
  let { effects } = now;
  const called = calledBy(plan, now, element.start);
  for (const callee of called) {
    for (const [name, offered] of callee.offers) {
      if (!now.uses.has(name) && !now.uses.has(anyName) && name !== anyName) continue;
      effects |= offered;
      if (!(offered & Effect.callsOut)) continue;
      for (const other of called) if (other !== callee) effects |= other.ever.effects;
    }
  }
  // An element with an id is also a global of that name.
  const sought = [...now.seeks, ...[...now.uses].map((name) => `#${name.toLowerCase()}`)];
  const isShadowed = (name: string): boolean =>
    /^#(location|history|navigator|\$|jquery)$/.test(name);
  if (sought.some((name) => names.has(name) && !isShadowed(name))) effects |= Effect.queries;
  if (now.defines.has('@message') && names.has('iframe')) effects |= Effect.watches;
  return effects;
}

/** All that it may do before the page has been parsed, by itself or through earlier scripts. */
export function reachOf(plan: Plan, { early }: Facts, before: number): Conduct[] {
  return withCallees(plan, early, before);
}

function withCallees(plan: Plan, conduct: Conduct, before: number): Conduct[] {
  return [conduct, ...calledBy(plan, conduct, before).map(({ ever }) => ever)];
}

const unreadAheadIn = perPage(() => new Map<Script, boolean>());

/**
 * Whether its functions need the scripts that moved, where unread code ahead of those may call one
 * as soon as it is there. Consent tools, maps and players look for their callbacks by name.
 */
export function isCalledTooSoon(
  plan: Plan,
  { called }: Facts,
  at: number,
  moved: Script[],
): boolean {
  const [first] = moved;
  if (!first || called.uses.size === 0) return false;
  const unreadAhead = unreadAheadIn(plan);
  if (!unreadAhead.has(first)) {
    const ahead = plan.scripts.slice(0, plan.scripts.indexOf(first));
    const isCaller = (one: Script): boolean =>
      isOpen(plan, one) && runsEarly(one) && mayRunUnread(one);
    unreadAhead.set(first, ahead.some(isCaller));
  }
  return unreadAhead.get(first)! && dependsOn(plan, withCallees(plan, called, at), moved);
}

/** Whether running it ahead of the scripts that moved could change what it or they do. */
export function dependsOn(plan: Plan, reach: Conduct[], moved: Script[]): boolean {
  if (moved.length === 0) return false;
  if (moved.length > maxCompared || reach.some(({ effects }) => effects & unbounded)) return true;
  return moved.some(
    ({ facts }) => facts && reach.some((conduct) => conflict(plan, conduct, facts.early)),
  );
}

function conflict(plan: Plan, ahead: Conduct, moved: Conduct): boolean {
  if (shares(moved.defines, ahead.uses) || shares(moved.defines, ahead.defines)) return true;
  if (shares(ahead.defines, moved.uses)) return true;
  const listens = ({ defines }: Conduct): boolean => [...defines].some((name) => name[0] === '@');
  const signals = ({ effects }: Conduct): boolean => (effects & Effect.signals) !== 0;
  if ((signals(ahead) && listens(moved)) || (signals(moved) && listens(ahead))) return true;
  // Both may change an object that a third script made.
  for (const name of ahead.uses) {
    if (name[0] === '.' || !moved.uses.has(name) || /^(location|history)$/.test(name)) continue;
    if (isDefined(plan, name)) return true;
  }
  return false;
}
