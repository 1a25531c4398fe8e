/**
 * Sends answers whole, in the order asked, as nginx does with files that it has at hand. Node would
 * interleave them, and so time the largest image as if it shared the link with all that follow it.
 */
import type { EventEmitter } from 'node:events';

/** An answer that takes longer is not at hand, and holds up no other. */
const patienceMs = 25;

export class Turns {
  private last = Promise.resolve();

  take(response: EventEmitter, send: () => void): void {
    let isClosed = false;
    const closed = new Promise<void>((resolve) => response.once('close', resolve));
    void closed.then(() => (isClosed = true));
    this.last = this.last.then(() => {
      if (isClosed) return;
      send();
      return new Promise((resolve) => {
        setTimeout(resolve, patienceMs).unref();
        void closed.then(resolve);
      });
    });
  }
}
