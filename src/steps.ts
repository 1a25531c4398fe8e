/** Long work that pauses now and then, so that other visitors' requests can run in between. */
export type Steps<Result> = Generator<void, Result>;

interface Job {
  /** Returns whether there is more to do. */
  step: () => boolean;
  /** When the job is given up, if it is still waiting for its turn. */
  deadline: number;
  giveUp: () => void;
}

/** Only the oldest long jobs take turns. If all did, each would hold its memory until the end. */
const maxUnderWay = 4;
/** Most jobs need one step, so a first step never waits behind the long jobs. */
const fresh: Job[] = [];
const long: Job[] = [];
let isScheduled = false;

export function atOnce<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** However many jobs there are, the event loop gets its turn after two steps. */
export function inSlices<Result>(steps: Steps<Result>): Promise<Result> {
  return enqueue(fresh, steps) as Promise<Result>;
}

function enqueue<Result>(
  jobs: Job[],
  steps: Steps<Result>,
  maxWaitMs = Infinity,
): Promise<Result | 'behind'> {
  return new Promise((resolve, reject: (error: Error) => void) => {
    function step(): boolean {
      try {
        const { done, value } = steps.next();
        if (done) resolve(value);
        return !done;
      } catch (error) {
        reject(error as Error);
        return false;
      }
    }
    jobs.push({ step, deadline: performance.now() + maxWaitMs, giveUp: () => resolve('behind') });
    schedule();
  });
}

/**
 * Starts the work when its turn has come. It is told how long it may still wait, or that it has
 * waited too long. Whatever waits in this queue ends in V8's old generation, and keeps all that it
 * later points to alive until a full collection. So not even the work's frame exists before its turn.
 */
export function inItsTurn<Result>(
  work: (maxWaitMs: number | 'behind') => Promise<Result>,
  maxWaitMs = Infinity,
): Promise<Result> {
  const deadline = performance.now() + maxWaitMs;
  return new Promise((resolve) => {
    function step(): boolean {
      resolve(work(deadline - performance.now()));
      return false;
    }
    fresh.push({ step, deadline, giveUp: () => resolve(work('behind')) });
    schedule();
  });
}

/** Takes the first step at once, for work that has queued before. */
export function promptly<Result>(steps: Steps<Result>): Result | Promise<Result>;
export function promptly<Result>(
  steps: Steps<Result>,
  maxWaitMs?: number,
): Result | Promise<Result | 'behind'>;
export function promptly<Result>(
  steps: Steps<Result>,
  maxWaitMs?: number,
): Result | Promise<Result | 'behind'> {
  const first = steps.next();
  return first.done ? first.value : enqueue(long, steps, maxWaitMs);
}

function giveUpOverdue(jobs: Job[], from: number): void {
  const now = performance.now();
  for (let at = jobs.length - 1; at >= from; at--)
    if (jobs[at]!.deadline < now) jobs.splice(at, 1)[0]!.giveUp();
}

function schedule(): void {
  if (isScheduled || fresh.length + long.length === 0) return;
  isScheduled = true;
  setImmediate(() => {
    isScheduled = false;
    giveUpOverdue(fresh, 1);
    giveUpOverdue(long, maxUnderWay);
    const [old, first] = [long.shift(), fresh.shift()];
    if (old?.step()) long.splice(maxUnderWay - 1, 0, old);
    if (first?.step()) long.push(first);
    schedule();
  });
}
