/** How many pages are warmed at once on one origin, and how long it then rests. */
import type { Spent } from '../page-cache/public.js';

/** An origin is taken to have two workers, until it has made three pages at once as fast as one. */
const [assumedWorkers, testedWorkers] = [2, 3];
/** That test could delay a visitor, so it is made rarely, and only where it would save a minute. */
const [testMs, worthTestingMs, samplesBeforeTest] = [24 * 3_600_000, 60_000, 3];
const [minBackOffMs, maxBackOffMs] = [2000, 300_000];
const noiseMs = 100;

export class Pace {
  /** Nothing is asked before this time. */
  resumesAt = 0;
  /** The origin has failed or slowed down, and the rest is longer for it. */
  backOffMs = 0;
  private workers = assumedWorkers;
  private testedAt = -Infinity;
  private usualMs = 0;
  private samples = 0;

  /** How many workers warming may keep busy, on average. One always stays free for a visitor. */
  allowance(share: number): number {
    return Math.min(share * this.workers, this.workers - 1);
  }

  /** How many of the pages that are `due` to ask for at once. */
  width(share: number, due: number): number {
    const isWorthTesting =
      share * testedWorkers > 1 &&
      this.samples >= samplesBeforeTest &&
      due * this.usualMs > worthTestingMs;
    if (this.backOffMs > 0) return 1;
    if (this.workers < testedWorkers && isWorthTesting && Date.now() - this.testedAt > testMs)
      return testedWorkers;
    return Math.ceil(this.allowance(share));
  }

  /** Takes note of requests that were made at once, and gives the rest that follows them. */
  restAfter(requests: Spent[], share: number, arePages: boolean): number {
    const times = requests.map(({ ms }) => ms).filter((ms) => ms > 0);
    if (times.length === 0) return 0;
    const longest = Math.max(...times);
    const isSlowerThan = (factor: number): boolean =>
      arePages && this.samples >= samplesBeforeTest && longest > factor * this.usualMs + noiseMs;
    const hasFailed = requests.some((one) => one.hasFailed);

    const isTest = times.length >= this.workers;
    if (isTest) this.testedAt = Date.now();
    // A page that has waited for a worker takes longer than those beside it.
    const isLevel = longest < 1.3 * Math.min(...times) && !isSlowerThan(1.3);
    if (times.length === testedWorkers && isLevel) this.workers = testedWorkers;
    const isStruggling = hasFailed || (!isTest && isSlowerThan(3));
    const longer = Math.min(maxBackOffMs, Math.max(minBackOffMs, 2 * this.backOffMs));
    this.backOffMs = isStruggling ? longer : 0;
    if (isStruggling) this.workers = assumedWorkers;
    if (arePages && !hasFailed && !isTest)
      this.usualMs += (longest - this.usualMs) * Math.max(0.1, 1 / ++this.samples);

    const spentMs = times.reduce((sum, ms) => sum + ms);
    const restMs = Math.max(0, spentMs / (share * this.workers) - longest) + this.backOffMs;
    this.resumesAt = Date.now() + restMs;
    return restMs;
  }

  /** The wait for a page's files counts as one worker's time, since PHP may make them. */
  restAfterFiles(ms: number, share: number): void {
    this.resumesAt =
      Math.max(this.resumesAt, Date.now()) + Math.max(0, ms / this.allowance(share) - ms);
  }
}
