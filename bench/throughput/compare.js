/** One case: Hoistway and its rival take turns under the same load. */
import { median } from '../results/figures.js';
import { inTurn, routesOf } from './cases.js';
import { inspect } from './inspect.js';
import { load } from './load.js';

/** In rounds. On one core, the compiler takes this long over code that is new to it. */
const WARM_UP = { hoistway: 4, bare: 2, nginx: 0.25 };
/** How much is read in full after the load. */
const SAMPLE = 25;
/** In rounds. */
const FIRST = 5;

/** A new process's first seconds under load, once it has the pages' files. */
export async function measureStart(hoistway, replay, { answers }, { headers, seconds }) {
  const { outcomes, wrong } = await inspect(hoistway, replay, answers, headers);
  replay.play(routesOf(answers));
  const nextPath = inTurn(answers.map(([path]) => path));
  const isRight = (all) => all.some((value) => outcomes.has(value));
  const run = await load(hoistway, { nextPath, headers, isRight }, FIRST * seconds);
  return { ...run, wrong: run.wrong + wrong, seconds: FIRST * seconds };
}

export async function compare(servers, replay, { rival, answers }, { headers, rounds, seconds }) {
  const first = await inspect(servers.hoistway, replay, answers, headers);
  // Under load it has to do all that it did at leisure: the header counts each pass's changes.
  const outcome = rival === 'bare' ? 'skipped; reason=not-html' : 'rewritten; ';
  const unexpected = [...first.outcomes].filter((value) => !value?.startsWith(outcome));
  for (const value of unexpected) console.error(`Not as expected: X-Hoistway: ${value}`);
  const expected = {
    hoistway: (value) => first.outcomes.has(value) && value.startsWith(outcome),
    nginx: (value) => value === 'gzip',
    bare: (value) => value === 'application/octet-stream',
  };

  replay.play(routesOf(answers));
  const nextPath = inTurn(answers.map(([path]) => path));
  const run = (side, length) =>
    load(servers[side], { nextPath, headers, isRight: (all) => all.some(expected[side]) }, length);
  const runs = { hoistway: [], [rival]: [] };
  const warmUps = [];
  for (const side in runs) warmUps.push(await run(side, WARM_UP[side] * seconds));
  for (let round = 0; round < rounds; round++) {
    for (const side in runs) runs[side].push(await run(side, seconds));
  }

  const step = Math.ceil(answers.length / SAMPLE);
  const sample = answers.filter((_, index) => index % step === 0);
  const last = await inspect(servers.hoistway, replay, sample, headers);
  const ratios = runs.hoistway.map((own, at) => own.perCpuSecond / runs[rival][at].perCpuSecond);
  const checked = [first, ...warmUps, ...Object.values(runs).flat(), last];
  return {
    runs,
    ratios,
    ratio: median(ratios),
    size: last.size,
    wrong: checked.reduce((sum, { wrong }) => sum + wrong, 0),
  };
}
