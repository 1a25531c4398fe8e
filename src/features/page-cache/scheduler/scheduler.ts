/**
 * Spends one origin's time. Requests that cannot be stored are counted, and never wait here. What
 * is left goes to visitors who wait, then to outdated pages by demand, then to idle work, and last
 * to warming.
 */
import { Capacity } from './capacity.js';

const urgencies = ['waiting', 'outdated', 'idle', 'warming'] as const;
export type Urgency = (typeof urgencies)[number];

export interface Job {
  urgency: Urgency;
  /** Of two outdated pages, the one with more views goes first. */
  demand?: number;
  /** A job that nobody wants any more when its turn comes is left out. */
  isWanted?(): boolean;
}

/** `timed` tells the scheduler that the response has arrived, from which it learns the origin's pace. */
type Work<Value> = (timed: (isPage: boolean) => void) => Promise<Value>;

/** A request stops counting after this long, so that a few which hang hold up no others. */
const leaseMs = 10_000;
/** A wait for a turn that is shorter than this still counts as room. */
const briefMs = 100;

type Queue = Map<Job, (isWanted: boolean) => void>;
/** The oldest is first. */
type Turns = Set<{ since: number; urgency?: Urgency }>;

export class Scheduler {
  readonly capacity = new Capacity();
  private readonly queues: Record<Urgency, Queue> = {
    waiting: new Map(),
    outdated: new Map(),
    idle: new Map(),
    warming: new Map(),
  };
  private readonly own: Turns = new Set();
  private readonly passing: Turns = new Set();
  private timer: NodeJS.Timeout | undefined;

  get queued(): number {
    const { waiting, outdated, idle } = this.queues;
    return waiting.size + outdated.size + idle.size;
  }

  /** Whether a page that is asked for now would come about as soon as from an idle origin. */
  get hasRoom(): boolean {
    const { workers, recentMs } = this.capacity;
    const { waiting, outdated } = this.queues;
    const ahead = this.load() + waiting.size + outdated.size + 1 - Math.round(workers);
    // An origin that has just stalled shows first in the requests that are still under way.
    const turnMs = Math.max(recentMs, ageAt(this.own, 0), ageAt(this.passing, 0));
    return (ahead * turnMs) / workers < briefMs;
  }

  /** Counts a request that goes to the origin at once. The result ends it, and may be called again. */
  pass(): () => void {
    const turn = { since: performance.now() };
    this.passing.add(turn);
    return () => void (this.passing.delete(turn) && this.advance());
  }

  /** Gives undefined where the job was no longer wanted. */
  run<Value>(job: Job, work: Work<Value>): Promise<Value | undefined> {
    return new Promise((resolve) => {
      const begin = (isWanted: boolean): void =>
        resolve(isWanted ? this.start(job, work) : undefined);
      this.queues[job.urgency].set(job, begin);
      this.advance();
    });
  }

  /** A visitor now waits for the job, if it has not begun. */
  hurry(job: Job): void {
    const begin = this.queues[job.urgency].get(job);
    if (!begin || job.urgency === 'waiting') return;
    this.queues[job.urgency].delete(job);
    job.urgency = 'waiting';
    this.queues.waiting.set(job, begin);
    this.advance();
  }

  /** Starts the jobs whose turn has come. */
  private advance(): void {
    for (const urgency of urgencies) {
      const queue = this.queues[urgency];
      while (queue.size > 0 && this.admits(urgency)) {
        const job = urgency === 'outdated' ? mostWanted(queue) : queue.keys().next().value!;
        const begin = queue.get(job)!;
        queue.delete(job);
        begin(job.isWanted?.() ?? true);
      }
      if (queue.size > 0) return this.advanceLater();
    }
  }

  /** A turn also comes when a lease runs out. */
  private advanceLater(): void {
    const again = (): void => {
      this.timer = undefined;
      this.advance();
    };
    this.timer ??= setTimeout(again, leaseMs / 10).unref();
  }

  private async start<Value>({ urgency }: Job, work: Work<Value>): Promise<Value> {
    const turn = { since: performance.now(), urgency };
    const load = this.own.add(turn).size + this.passing.size;
    try {
      return await work((isPage) =>
        this.capacity.note(performance.now() - turn.since, load, isPage),
      );
    } finally {
      this.own.delete(turn);
      queueMicrotask(() => this.advance());
    }
  }

  /**
   * The first two limits are above the estimate, which is how a larger origin is discovered. Each
   * has a share that no number of passing requests takes away.
   */
  private admits(urgency: Urgency): boolean {
    const { workers } = this.capacity;
    const next = this.load() + 1;
    if (urgency === 'warming') return this.isSpare();
    if (urgency === 'idle') return next <= workers / 2;
    if (urgency === 'outdated') return next <= workers + 1 || this.own.size === 0;
    return next - this.warming <= 1.5 * workers + 0.5 || this.own.size < workers / 2;
  }

  private get warming(): number {
    return [...this.own].filter(({ urgency }) => urgency === 'warming').length;
  }

  /** Whether the origin does nothing but warm, or would keep over half its workers free. Every request counts here. */
  private isSpare(): boolean {
    const { own, passing, capacity } = this;
    if (passing.size === 0 && own.size === this.warming) return true;
    return !capacity.isStrained && own.size + passing.size + 1 < capacity.workers / 2;
  }

  /** Passing requests count only once they take long. Until then, the origin has workers for them. */
  private load(): number {
    const { own, passing, capacity } = this;
    const oldest = performance.now() - leaseMs;
    for (const turns of [own, passing]) {
      for (const turn of turns) {
        if (turn.since > oldest) break;
        turns.delete(turn);
      }
    }
    const isHeldUp = capacity.isSlow(ageAt(passing, passing.size >> 1)) || capacity.isStrained;
    return own.size + (isHeldUp ? passing.size : 0);
  }
}

function ageAt(turns: Turns, index: number): number {
  for (const { since } of turns) if (index-- === 0) return performance.now() - since;
  return 0;
}

function mostWanted(queue: Queue): Job {
  return [...queue.keys()].reduce((best, job) =>
    (job.demand ?? 0) > (best.demand ?? 0) ? job : best,
  );
}
