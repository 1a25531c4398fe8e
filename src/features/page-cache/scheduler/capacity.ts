/**
 * How many requests the origin works on at once. No header tells, so it follows from Little's law:
 * where eight requests at once take twice the usual time each, four are worked on and four wait.
 */

/** With so few requests under way, none is taken to have waited for another. */
const quietLoad = 3;
/** A delay this short is no sign of a queue. */
const noiseMs = 50;
const [minWorkers, maxWorkers] = [2, 256];

const toward = (value: number, sample: number, share: number): number =>
  value + share * (sample - value);

export class Capacity {
  workers = 4;
  /** How long the latest pages took, and under which load. */
  recentMs = 0;
  private recentLoad = 0;
  /** How long a page takes when it does not wait. */
  private usualMs = 0;
  private samples = 0;

  /** Whether the latest pages have waited for a worker. */
  get isStrained(): boolean {
    return this.isSlow(this.recentMs / 1.1);
  }

  isSlow(ms: number): boolean {
    return ms > this.usualMs + noiseMs;
  }

  /** `load` counts the requests that were under way when this one began, itself included. */
  note(ms: number, load: number, isPage: boolean): void {
    // A redirect or an error that comes this soon took no worker.
    if (!isPage && ms < Math.max(noiseMs, this.usualMs / 2)) return;
    // The first few count equally, so that no single page sets the standard.
    const share = Math.max(0.05, 1 / ++this.samples);
    this.recentMs = toward(this.recentMs, ms, share);
    this.recentLoad = toward(this.recentLoad, load, share);
    // Where holding back has not made the origin faster, its pages have become slower.
    const isUnqueued = load <= quietLoad || this.workers < minWorkers + 0.5 || this.samples === 1;
    if (isUnqueued) this.usualMs = toward(this.usualMs, ms, Math.max(0.1, share));
    else this.usualMs = Math.min(this.usualMs, this.recentMs);

    const { recentMs, recentLoad, usualMs, workers } = this;
    const served = this.isSlow(recentMs) ? (recentLoad * usualMs) / recentMs : recentLoad;
    // A light load that is answered in good time says nothing of a heavier one.
    if (served < workers && (load <= quietLoad || recentMs < 1.5 * usualMs + noiseMs)) return;
    this.workers = Math.min(maxWorkers, Math.max(minWorkers, toward(workers, served, 0.2)));
  }
}
