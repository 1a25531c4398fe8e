/** What one visit to a page shows: its computed styles at each moment, and its scripts' traces. */
import { setTimeout as sleep } from 'node:timers/promises';
import { pictureOf } from '../browser/picture.js';
import { settles } from '../browser/settle.js';
import { type Snapshot, takeBriefSnapshot, takeSnapshot } from '../browser/snapshot.js';
import type { Stage, Visit } from '../browser/stage.js';
import type { Width } from '../devices.js';
import type { Unfinished } from '../network/gateway.js';
import { cannotCheck } from '../refusals.js';
import type { Arrival } from '../site/sites.js';
import { teach } from '../site/teach.js';
import { comeToRest, installClock } from '../use/clock.js';
import { holdAsyncScripts } from '../use/late-scripts.js';
import { planSteps, type Step, takeStep } from '../use/steps.js';
import { Tracer, type Traces } from '../use/traces.js';
import { endMark, stopAtFirstPaint } from './first-paint.js';

export const starts = ['first paint', 'after load'] as const;

export interface Scene extends Arrival {
  width: Width;
  /** The first moment that is compared. The steps follow a load. */
  start: (typeof starts)[number];
  /** The selectors of `--click`. */
  clicks: string[];
  /** Planned on the first visit that gets so far, and the same for all others. */
  steps?: Promise<Step[]>;
}

export interface Take {
  /** A Hoistway. The origin's side needs it too, to stop before the same scripts. */
  proxy: string;
  side: 'origin' | 'hoistway';
  lingerMs?: number;
  /** Async scripts arrive after `DOMContentLoaded`, and the visit ends before the steps. */
  hasLateScripts?: boolean;
  /** Ends the visit at that moment, with a picture of the element at that path. */
  portrait?: { moment: string; path: string | undefined };
}

export interface Observation {
  /** By moment, in order. A step whose element was not there has none. */
  snapshots: Map<string, Snapshot>;
  traces: Traces;
  picture?: string;
}

const maxImageWaitMs = 10_000;

export async function observe(stage: Stage, scene: Scene, take: Take): Promise<Observation> {
  const { site, url, visitor } = scene;
  const target = take.side === 'origin' ? site.direct : take.proxy;
  if (site.learns(take.proxy)) await teach(stage, scene, scene.width, take.proxy);
  let unfinished: Unfinished | undefined;
  if (scene.start === 'first paint') {
    const origin = await site.fetch(site.direct, url, visitor);
    const rewritten = await site.fetch(take.proxy, url, visitor);
    const body = stopAtFirstPaint(origin, rewritten)?.[take.side === 'origin' ? 0 : 1];
    if (!body) return { snapshots: new Map(), traces: new Map() };
    unfinished = { headers: (take.side === 'origin' ? origin : rewritten).headers, body };
  }
  return stage.visit(scene, scene.width, { site, target, unfinished }, (visit) =>
    watch(visit, scene, take),
  );
}

async function watch(visit: Visit, scene: Scene, take: Take): Promise<Observation> {
  const { tab } = visit;
  const { url, start } = scene;
  const isWhole = start === 'after load';
  const tracer = new Tracer(visit);
  // A page whose scripts were stopped has errors of its own.
  const seen: Observation = {
    snapshots: new Map(),
    traces: isWhole ? tracer.traces : new Map<string, never>(),
  };

  /** Whether the visit goes on. */
  async function capture(moment: string, read: typeof takeSnapshot): Promise<boolean> {
    for (let round = 0; round < 3; round++) {
      await comeToRest(tab);
      if (!(await tracer.untilAnswered())) break;
    }
    // An image that never comes is missing on both sides alike.
    await settles(tab, moment === start ? maxImageWaitMs : 1000);
    // A slider shows itself once its images are in.
    if (moment === 'after load') await comeToRest(tab);
    seen.snapshots.set(moment, await read(tab));
    if (take.portrait?.moment !== moment) return true;
    seen.picture = await pictureOf(visit, take.portrait.path);
    return false;
  }

  async function load(): Promise<boolean> {
    await tab.addInitScript(installClock);
    if (isWhole) await tracer.watchScripts(url);
    if (take.hasLateScripts) await holdAsyncScripts(visit);
    await tab.goto(url.href, { waitUntil: isWhole ? 'load' : 'commit' });
    if (!isWhole) await tab.waitForFunction(isParsed, endMark, { polling: 25 });
    if (!isWhole) await tab.evaluate(releaseHeld);
    await sleep(take.lingerMs ?? 0);
    return capture(start, takeSnapshot);
  }

  const goesOn = await load().finally(() => {
    const [, next] = tracer.visited;
    if (next) throw cannotCheck(`${url.href} moves on to ${next}. Check that address.`);
  });
  if (!goesOn || !isWhole) return seen;

  await tracer.noteGlobals();
  if (take.hasLateScripts) return seen;
  // Each brief snapshot looks closely at what changed since the one before.
  await takeBriefSnapshot(tab);
  visit.route.isInUse = true;
  for (const step of await (scene.steps ??= planSteps(tab, scene.width, scene.clicks))) {
    tracer.moment = step.moment;
    if ((await takeStep(tab, step)) && !(await capture(step.moment, takeBriefSnapshot))) break;
  }
  return { ...seen, traces: new Map(tracer.traces) };
}

/** Runs inside the page. */
function isParsed(mark: string): boolean {
  const comments = document.createNodeIterator(document, NodeFilter.SHOW_COMMENT);
  for (let node; (node = comments.nextNode());) if (node.nodeValue === mark) return true;
  return document.readyState === 'complete';
}

/** Runs inside the page. What is held comes with the sheets, before which the origin paints nothing. */
function releaseHeld(): void {
  if (document.querySelector('[data-hoistway=held]')) dispatchEvent(new Event('scroll'));
}
