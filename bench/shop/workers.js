import { setTimeout as sleep } from 'node:timers/promises';

/** A pool like PHP-FPM's: jobs start in order, and none is dropped because its client has left. */
export class Workers {
  longestQueue = 0;
  busyMs = 0;
  #waiting = [];
  #idle;

  constructor(count, delayMs) {
    this.#idle = count;
    this.delayMs = delayMs;
  }

  /** `start` runs when a worker is free, and returns the function to run when its time is up. */
  async run(start) {
    if (this.#idle > 0) this.#idle--;
    else {
      const turn = new Promise((resolve) => this.#waiting.push(resolve));
      this.longestQueue = Math.max(this.longestQueue, this.#waiting.length);
      await turn;
    }
    const finish = start();
    await sleep(this.delayMs);
    this.busyMs += this.delayMs;
    finish();
    if (this.#waiting.length > 0) this.#waiting.shift()();
    else this.#idle++;
  }
}
