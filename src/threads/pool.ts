/** Work that cannot pause runs on threads that live only while needed, and can be cut off. */
import pLimit from 'p-limit';
import { Tinypool } from 'tinypool';
import type { Call } from './worker.js';

export interface Job<Result> extends Call {
  lane: keyof typeof lanes;
  /** The size of the arguments, which stay in memory while the job waits. */
  bytes?: number;
  /** Counted from when the job starts, so that a file is not blamed for the jobs ahead of it. */
  deadlineMs: number;
  /** The result if the job runs out of time or heap. Without one it rejects, as on any failure. */
  outOf: { time?: Result; memory?: Result };
}

/** The fault is not the file's, so it must not be cached as the file's result. */
export class ThreadFailure extends Error {}

const maxWaitMs = 20_000;
const maxWaitingBytes = 16 * 1024 * 1024;
let waitingBytes = 0;

/**
 * Each lane runs one job at a time, so a long job never holds up a short one. The pool's own queue
 * would not do: after losing a thread, it starts none for the jobs that are waiting.
 */
const lanes = { short: pLimit(1), long: pLimit(1) };

export const pool = new Tinypool({
  filename: new URL('./worker.js', import.meta.url).href,
  minThreads: 0,
  maxThreads: 2,
  idleTimeout: 2000,
  resourceLimits: { maxOldGenerationSizeMb: 192, maxYoungGenerationSizeMb: 12 },
  execArgv: [],
});
// A thread that fails without a job must not end the process. A job that needed it has a deadline.
pool.on('error', () => undefined);

export function runOnThread<Result>({ bytes = 0, ...job }: Job<Result>): Promise<Result> {
  if (job.lane === 'long' && waitingBytes > maxWaitingBytes)
    return Promise.reject(new ThreadFailure('Too much is waiting for a thread.'));
  waitingBytes += bytes;
  const lastStart = Date.now() + maxWaitMs;
  return lanes[job.lane](() => {
    waitingBytes -= bytes;
    if (Date.now() > lastStart) throw new ThreadFailure('No thread came free in time.');
    return run(job);
  });
}

async function run<Result>({ deadlineMs, outOf, ...call }: Job<Result>): Promise<Result> {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), deadlineMs);
  try {
    return (await pool.run(call, { signal: abort.signal })) as Result;
  } catch (error) {
    const { aborted } = abort.signal;
    const isFull = (error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY';
    const answer = aborted ? outOf.time : isFull ? outOf.memory : undefined;
    if (answer !== undefined) return answer;
    const cause = aborted ? `${call.name} took over ${deadlineMs} ms.` : (error as Error).message;
    throw new ThreadFailure(cause);
  } finally {
    clearTimeout(timer);
  }
}
