/** Whether the processor has room for the best coding, judged by how fast new pages are coming. */

/**
 * At this rate, Brotli and the rewrite take up to half a core. The rate has to be well under what a
 * whole core manages, or an overloaded process would never see pages arrive this fast.
 */
const bytesPerSecond = 1.5 * 1024 * 1024;

export class Pace {
  /** The bytes of recent pages. It drains at `bytesPerSecond`, and holds two seconds' worth at most. */
  private backlog = 0;
  private last = 0;

  /** Whether to use the quick coding. Every page counts, so under lasting load all of them do. */
  isHurried(bytes: number, now = performance.now()): boolean {
    const waiting = Math.max(0, this.backlog - ((now - this.last) * bytesPerSecond) / 1000);
    this.last = now;
    this.backlog = Math.min(waiting + bytes, 2 * bytesPerSecond);
    return waiting > bytesPerSecond;
  }
}
