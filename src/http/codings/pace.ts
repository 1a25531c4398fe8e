/** Whether the processor has room for the best coding, judged by how fast new pages are coming. */

/**
 * Brotli and the rewrite take up to half a core at this rate. It has to be well under what they
 * manage on a whole one, or a process that is behind would never see pages come fast enough.
 */
const bytesPerSecond = 1.5 * 1024 * 1024;

export class Pace {
  /** Of recent pages. It drains at the rate above, and holds at most two seconds' worth. */
  private backlog = 0;
  private last = 0;

  /** Counts the page either way, so that under lasting load no page takes the slow way. */
  isHurried(bytes: number, now = performance.now()): boolean {
    const waiting = Math.max(0, this.backlog - ((now - this.last) * bytesPerSecond) / 1000);
    this.last = now;
    this.backlog = Math.min(waiting + bytes, 2 * bytesPerSecond);
    return waiting > bytesPerSecond;
  }
}
