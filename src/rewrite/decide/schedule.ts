/** Hears the passes, weighs their wishes, and gives each sheet and script one fate. No I/O. */
import type { Settings } from '../../config/schema.js';
import type { Steps } from '../../steps.js';
import { type ListedPass, stages } from '../passes/list.js';
import { blockersOf } from '../plan/blockers.js';
import { isDeferred } from '../plan/fates.js';
import type { Gathered } from '../plan/gathered.js';
import type { Pass } from '../plan/pass.js';
import { fateOf, lateFonts, type Plan } from '../plan/plan.js';
import { mayWatch, scriptsBefore } from '../plan/scripts/mentions.js';
import { runsWhenParsed, type Script } from '../plan/scripts/scripts.js';
import { findGate, paintAwaitsGate } from './gate.js';
import { grant, type Heard, refused } from './grant.js';
import { roundsToPaint } from './paint.js';
import { placeOfWatcher } from './watcher.js';

/** In round trips. */
const minGainBesideBlocker = 0.3;

/** All that is needed to write the page. It has a `gate` only if something waits there. */
export interface Decision extends Plan {
  /** The first paint waits until the parser has come to the gate. */
  readonly awaitsGate: boolean;
  /** A script in the head may see the moved ones arrive, and must not see them twice. */
  readonly isObserved: boolean;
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
  const forScripts = findGate(arranged, moving);
  const isShut = moving.length > 0 && forScripts.at === undefined;
  const gate = isShut ? findGate(arranged) : forScripts;
  const gated = { ...arranged, gate: gate.at, gateCause: gate.cause };
  const moves = isShut ? wished.map((one) => refused(one, 'no-gate', forScripts.cause)) : wished;

  const [unblocked, rest] = yield* inTurn(grant(gated, moves), stages.unblocking);
  const weighed = settings.thrift.enabled
    ? sooner(gated, [...moves, ...rest], unblocked)
    : unblocked;

  const [finished] = yield* inTurn(weighed, stages.finishing);
  const plan = { ...finished, gate: isAwaited(finished) ? finished.gate : undefined };
  return {
    ...plan,
    awaitsGate: paintAwaitsGate(plan),
    watcher: placeOfWatcher(plan),
    isObserved: scriptsBefore(plan, plan.gate ?? 0).some(
      (one) => runsWhenParsed(one) && mayWatch(one),
    ),
  };
}

/** `bold` is `plan` with all the wishes. It is taken where it paints sooner than with the fewest. */
function sooner(plan: Plan, wishes: Heard[], bold: Plan): Plan {
  const blockers = blockersOf(bold);
  const by = blockers.find((one) => 'timing' in one);
  const thrifty = grant(
    plan,
    wishes.map((one) => (paysAnyway(one) ? one : refused(one, 'no-gain', by && { by }))),
  );
  // One that was not read may give the root any class, whose rules no stand-in would have.
  if (blockers.some((one) => 'timing' in one && !one.facts)) return thrifty;
  const gain = roundsToPaint(thrifty, 'some') - roundsToPaint(bold, 'all');
  // What still blocks shares the link with all that was put off, which the model leaves out.
  return gain > (blockers.length > 0 ? minGainBesideBlocker : 0) ? bold : thrifty;
}

/** Refusing these would leave a new blocking request in the head, or one that waits for another. */
function paysAnyway({ wish }: Heard): boolean {
  if (!('for' in wish) || !('place' in wish.for)) return false;
  return wish.for.place !== 'served' || !!wish.for.followed || wish.fate?.kind === 'font';
}

function isAwaited(plan: Plan): boolean {
  return (
    plan.scripts.some((script) => fateOf(plan, script).kind === 'moved') ||
    plan.slots.some((slot) => isDeferred(fateOf(plan, slot)) || lateFonts(plan, slot).length > 0)
  );
}
