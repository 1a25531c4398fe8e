/** Which of the page's scripts another may call, found by the names that they define. */
import { anyName, type Conduct, Effect, type Facts } from '../../js/facts.js';
import { readScript } from '../../js/read.js';
import { perPage } from '../gathered.js';
import type { Plan } from '../plan.js';
import { runsEarly, type Script } from './scripts.js';

/** Bounds the work for each script, where a page has one for every item of a long list. */
const maxCallees = 200;

const noCode = readScript('', 'classic') as Facts;
/** Stands for more scripts than are followed. */
const tooMany: Facts = {
  ...noCode,
  ever: { ...noCode.ever, effects: Effect.opaque },
  offers: new Map([[anyName, Effect.opaque]]),
};

/** Each list is in the page's order. */
interface Definers {
  byName: Map<string, Script[]>;
  all: Script[];
}

const definersIn = perPage((plan: Plan): Definers => {
  const all = plan.scripts.filter(({ facts }) => facts?.ever.defines.size);
  const index: Definers = { byName: new Map(), all };
  for (const script of all) {
    for (const name of script.facts!.ever.defines) {
      const others = index.byName.get(name);
      if (others) others.push(script);
      else index.byName.set(name, [script]);
    }
  }
  return index;
});

export function isDefined(plan: Plan, name: string): boolean {
  return definersIn(plan).byName.has(name);
}

/** The scripts before the offset whose code it may reach, directly or through one another. */
export function calledBy(plan: Plan, { uses }: Conduct, before: number): Facts[] {
  if (uses.size === 0) return [];
  const { byName, all } = definersIn(plan);
  const called = new Set<Facts>();
  const names = new Set(uses);
  // Those that define a computed name may have defined any.
  const lists = [byName.get(anyName) ?? []];
  const follow = (name: string): void => {
    const definers = name === anyName ? all : byName.get(name);
    if (definers) lists.push(definers);
  };
  names.forEach(follow);
  for (const definers of lists) {
    for (const script of definers) {
      if (script.element.start >= before) break;
      const facts = script.facts!;
      if (!runsEarly(script) || called.has(facts)) continue;
      if (called.add(facts).size > maxCallees) return [tooMany];
      for (const name of facts.ever.uses) {
        if (!names.has(name)) follow(name);
        names.add(name);
      }
    }
  }
  return [...called];
}
