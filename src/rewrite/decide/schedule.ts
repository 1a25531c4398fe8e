/** Hears the passes, weighs their wishes, and gives each element one fate. A pure function. */
import type { Steps } from '../../steps.js';
import { blockersOf } from '../plan/blockers.js';
import { draftOf, planWith } from '../plan/draft.js';
import { findGate } from '../plan/gate.js';
import type { Gathered } from '../plan/gathered.js';
import { type Pass, settingsOf, type Stages } from '../plan/pass.js';
import type { Plan } from '../plan/plan.js';
import type { Script } from '../plan/scripts/scripts.js';
import { grant, type Heard, refused } from './grant.js';
import { type Decision, layOut } from './layout.js';
import { roundsToPaint } from './paint.js';

/** In round trips. */
const minGainBesideBlocker = 0.3;

export function* decide(gathered: Gathered, stages: Stages): Steps<Decision> {
  const blank = draftOf(gathered);
  if (gathered.isHeldBack) return layOut((yield* inTurn(blank, stages.measuring))[0]);
  const [arranged] = yield* inTurn(blank, stages.arranging);

  const [, wished] = yield* inTurn(arranged, stages.moving);
  const moving = wished.flatMap(({ wish }) => ('fate' in wish ? (wish.for as Script) : []));
  const forScripts = findGate(arranged, moving);
  const isShut = moving.length > 0 && forScripts.at === undefined;
  const gate = isShut ? findGate(arranged) : forScripts;
  const gated = planWith(arranged, { gate: gate.at, gateCause: gate.cause });
  const moves = isShut ? wished.map((one) => refused(one, 'no-gate', forScripts.cause)) : wished;

  const [unblocked, rest] = yield* inTurn(grant(gated, moves), stages.unblocking);
  const weighed = gathered.settings.thrift.enabled
    ? sooner(gated, [...moves, ...rest], unblocked)
    : unblocked;

  const [finished] = yield* inTurn(weighed, [...stages.finishing, ...stages.measuring]);
  return layOut(finished);
}

/** Each pass is given the plan as it would be with the wishes before its own. */
function* inTurn(start: Plan, passes: Pass[]): Steps<[Plan, Heard[]]> {
  let plan = start;
  const all: Heard[][] = [];
  for (const pass of passes) {
    const settings = settingsOf(plan, pass);
    if (!settings.enabled) continue;
    const heard: Heard[] = [];
    for (const wish of pass.wishes(plan, settings)) {
      if (wish) heard.push({ pass: ('as' in wish && wish.as) || pass.name, wish });
      else yield;
    }
    all.push(heard);
    plan = grant(plan, heard);
  }
  return [plan, all.flat()];
}

/** Gives `bold`, the plan with all the wishes, if it paints sooner than with only those that always pay. */
function sooner(plan: Plan, wishes: Heard[], bold: Plan): Plan {
  const blockers = blockersOf(bold);
  const by = blockers.find((one) => 'timing' in one);
  const thrifty = grant(
    plan,
    wishes.map((one) => (paysAnyway(one) ? one : refused(one, 'no-gain', by && { by }))),
  );
  // A blocking script that was not read may give the root any class, whose rules no stand-in would have.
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
