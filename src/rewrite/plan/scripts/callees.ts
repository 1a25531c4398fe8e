/** Which of the page's scripts another may call, found by the names that they define. */
import { type Conduct, Effect } from '../../../js/facts.js';
import { type Gathered, perPage } from '../gathered.js';
import { runsWhenParsed, type Script } from './scripts.js';

/** Bounds the work for each script, where a page has one for every item of a long list. */
const maxDefiners = 20;

export const definersIn = perPage(({ scripts }: Gathered) => {
  const byName = new Map<string, Script[]>();
  for (const script of scripts) {
    // Other scripts do not run in order, and the code that counts on them has to wait for them.
    if (!runsWhenParsed(script)) continue;
    for (const name of script.facts?.defines ?? []) {
      const others = byName.get(name);
      if (!others) byName.set(name, [script]);
      else if (others.length < maxDefiners) others.push(script);
    }
  }
  return byName;
});

export interface Call {
  callee: Script;
  name: string;
  effects: number;
}

/** The functions of scripts before the offset that it may call, directly or through one another. */
export function callsOf(page: Gathered, { effects, uses }: Conduct, before: number): Call[] {
  if (!(effects & Effect.callsOut)) return [];
  const calls: Call[] = [];
  const names = new Set(uses);
  const callees = new Set<Script>();
  const definers = definersIn(page);
  for (const used of names) {
    // Every library has a branch that sets it, and no page has the `module` that holds it.
    if (used === '.exports') continue;
    for (const callee of definers.get(used) ?? []) {
      if (callee.element.start >= before || callees.has(callee)) continue;
      callees.add(callee);
      const { offers, ever } = callee.facts!;
      let all = 0;
      offers.forEach((offered, name) => {
        if (!names.has(name) || name === '.exports') return;
        calls.push({ callee, name, effects: offered });
        all |= offered;
      });
      if (all & Effect.callsOut) for (const name of ever.uses) names.add(name);
    }
  }
  return calls;
}
