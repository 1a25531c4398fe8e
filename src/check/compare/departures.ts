/** How a page through Hoistway departs from the origin's, leaving out what varies by itself. */
import type { Stage } from '../browser/stage.js';
import type { Trace } from '../use/traces.js';
import { compareSnapshots, type Difference } from './compare.js';
import { type Observation, observe, type Scene, type Take } from './observe.js';

export interface Fault {
  kind: 'console' | 'request' | 'script' | 'global' | 'visitor';
  message: string;
}

/** With the first moment at which it shows. */
export type Departure = (Difference | Fault) & { moment: string };
/** By what they concern, which stays the same from load to load. */
export type Departures = Map<string, Departure>;

/** A departure has to show in a further pair of loads for each. The waits catch what moves slowly. */
const lingersMs = [300, 0, 1100, 2700];

const times = (trace?: Trace): string =>
  ({ 0: 'never', 1: 'once' })[trace?.value ?? 0] ?? `${trace?.value} times`;

/** An error that only the origin has does no harm, and Hoistway has inline scripts of its own. */
function faultOf({ kind, subject }: Trace, expected?: Trace, actual?: Trace): Fault | undefined {
  switch (kind) {
    case 'error':
      return actual && { kind: 'console', message: subject };
    case 'failure':
      return actual && { kind: 'request', message: subject };
    case 'host':
      return (
        actual && {
          kind: 'request',
          message: `${subject} is contacted only through Hoistway, before any consent`,
        }
      );
    case 'request':
      return {
        kind,
        message: `${subject} is sent only ${actual ? 'through' : 'without'} Hoistway`,
      };
    case 'script':
      if (!expected && !subject.startsWith('http')) return undefined;
      return {
        kind,
        message: `${subject} runs ${times(actual)}, and at the origin ${times(expected)}`,
      };
    case 'global': {
      const [here, there] = [actual, expected].map((trace) => trace?.value ?? 'not set');
      return { kind, message: `${subject} is ${here}, and at the origin ${there}` };
    }
  }
}

export function departuresOf(expected: Observation, actual: Observation): Departures {
  const departures: Departures = new Map();
  for (const [key, trace] of new Map([...actual.traces, ...expected.traces])) {
    const there = expected.traces.get(key);
    const here = actual.traces.get(key) ?? actual.traces.get(there?.whenInlined ?? '');
    const fault = there?.value !== here?.value && faultOf(trace, there, here);
    if (fault) departures.set(key, { ...fault, moment: trace.moment });
  }
  for (const [moment, snapshot] of expected.snapshots) {
    // An element that could not be used was missing or hidden the moment before.
    const other = actual.snapshots.get(moment);
    for (const difference of other ? compareSnapshots(snapshot, other) : []) {
      const { kind, path } = difference;
      const key = kind === 'style' ? `${path} { ${difference.property}` : path;
      if (!departures.has(key)) departures.set(key, { ...difference, moment });
    }
  }
  return departures;
}

export interface Compared {
  origin: Observation;
  departures: Departures;
}

/** Both sides at once. Neither is left running when the other fails. */
export async function observeBoth(
  stage: Stage,
  scene: Scene,
  take: Omit<Take, 'side'>,
): Promise<[origin: Observation, hoistway: Observation]> {
  const origin = observe(stage, scene, { ...take, side: 'origin' });
  const hoistway = observe(stage, scene, { ...take, side: 'hoistway', lingerMs: 0 });
  await Promise.allSettled([origin, hoistway]);
  return [await origin, await hoistway];
}

export async function compareScene(stage: Stage, scene: Scene, proxy: string): Promise<Compared> {
  const [origin, hoistway] = await observeBoth(stage, scene, { proxy });
  const departures = departuresOf(origin, hoistway);

  // A global may only record who won a race, as that of WordPress's emoji loader does. More loads
  // at the same speed would seldom have another winner. What else follows from it still counts.
  const globals = [...departures].filter(([, { kind }]) => kind === 'global');
  if (globals.length > 0) {
    const slow = await observe(stage, scene, { proxy, side: 'origin', hasLateScripts: true });
    for (const [key] of globals) {
      if (slow.traces.get(key)?.value === hoistway.traces.get(key)?.value) departures.delete(key);
    }
  }

  for (const lingerMs of lingersMs) {
    if (departures.size === 0) break;
    const again = await observeBoth(stage, scene, { proxy, lingerMs });
    const [varying, still] = [departuresOf(origin, again[0]), departuresOf(origin, again[1])];
    for (const [key, departure] of departures) {
      const varies = varying.has(key) || ('path' in departure && varying.has(departure.path));
      if (varies || !still.has(key)) departures.delete(key);
    }
  }
  return { origin, departures };
}
