/** Hears the passes, weighs their wishes, and gives each sheet and script one fate. No I/O. */
import type { Settings } from '../../config/schema.js';
import type { Steps } from '../../css/steps.js';
import { type ListedPass, stages } from '../../passes/list.js';
import { isDeferred } from '../../plan/fates.js';
import type { Gathered } from '../../plan/gathered.js';
import type { Pass } from '../../plan/pass.js';
import { fateOf, lateFonts, type Plan } from '../../plan/plan.js';
import type { Script } from '../../plan/scripts/scripts.js';
import { findGate, paintAwaitsGate } from './gate.js';
import { grant, type Heard, refused } from './grant.js';
import { isBlocked, paysAnyway } from './thrift.js';
import { placeOfWatcher } from './watcher.js';

/** All that is needed to write the page. It has a `gate` only if something waits there. */
export interface Decision extends Plan {
  /** The first paint waits until the parser has come to the gate. */
  readonly awaitsGate: boolean;
  readonly watcher: 'head' | 'gate' | undefined;
}

export function* decide(gathered: Gathered, settings: Settings): Steps<Decision> {
  function* hear(plan: Plan, pass: ListedPass): Steps<Heard[]> {
    const heard: Heard[] = [];
    const own = settings[pass.name];
    for (const wish of own.enabled ? (pass as Pass).wishes(plan, own) : []) {
      if (wish) heard.push({ pass: ('as' in wish && wish.as) || pass.name, wish });
      else yield;
    }
    return heard;
  }

  /** Each pass is given the plan as it would be with the wishes before its own. */
  function* inTurn(start: Plan, passes: readonly ListedPass[]): Steps<[Plan, Heard[]]> {
    let plan = start;
    const all: Heard[][] = [];
    for (const pass of passes) {
      all.push(yield* hear(plan, pass));
      plan = grant(plan, all.at(-1)!);
    }
    return [plan, all.flat()];
  }

  const served = { ...gathered, verdicts: new Map(), dropped: [], edits: [], changes: {} };
  const [arranged] = yield* inTurn(served, stages.arranging);

  const [, wished] = yield* inTurn(arranged, stages.moving);
  const moving = wished.flatMap(({ wish }) => ('fate' in wish ? (wish.for as Script) : []));
  const forScripts = moving.length > 0 ? findGate(arranged, moving) : undefined;
  const gated = { ...arranged, gate: forScripts ?? findGate(arranged) };
  const moves = forScripts === undefined ? wished.map((one) => refused(one, 'no-gate')) : wished;

  const [unblocked, rest] = yield* inTurn(grant(gated, moves), stages.unblocking);
  const thrifty = (one: Heard): Heard => (paysAnyway(one) ? one : refused(one, 'no-gain'));
  const weighed =
    settings.thrift.enabled && isBlocked(unblocked)
      ? grant(gated, [...moves, ...rest].map(thrifty))
      : unblocked;

  const [finished] = yield* inTurn(weighed, stages.finishing);
  const plan = { ...finished, gate: isAwaited(finished) ? finished.gate : undefined };
  return { ...plan, awaitsGate: paintAwaitsGate(plan), watcher: placeOfWatcher(plan) };
}

function isAwaited(plan: Plan): boolean {
  return (
    plan.scripts.some((script) => fateOf(plan, script).kind === 'moved') ||
    plan.slots.some((slot) => isDeferred(fateOf(plan, slot)) || lateFonts(plan, slot).length > 0)
  );
}
