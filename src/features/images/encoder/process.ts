/**
 * An encoder in a process of its own. Unlike a thread, that can run at a low priority, be cut off
 * inside native code, crash alone, and give all of its memory back.
 */
import { type ChildProcess, fork } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import type { Made, Order } from '../order.js';

const idleMs = 5000;

export class Encoder {
  private child: ChildProcess | undefined;
  private timer: NodeJS.Timeout | undefined;

  /** Whether sharp can be loaded. */
  async works(): Promise<boolean> {
    return (await this.ask([], 120_000, false)) !== 'failed';
  }

  /** One at a time. Never rejects. */
  encode(
    bytes: Buffer,
    order: Order,
    limits: { maxPixels: number; timeoutMs: number },
  ): Promise<Made> {
    return this.ask([bytes, order, limits.maxPixels], limits.timeoutMs);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private ask(message: unknown[], timeoutMs: number, isLow = true): Promise<Made> {
    const child = (this.child ??= this.start(isLow));
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.stop(), timeoutMs);
    return new Promise((resolve) => {
      const settle = (made: Made): void => {
        child.off('message', settle).off('exit', fail).off('error', fail);
        clearTimeout(this.timer);
        if (made === 'failed' || !isLow) this.stop();
        else this.timer = setTimeout(() => this.stop(), idleMs).unref();
        resolve(made);
      };
      const fail = (): void => settle('failed');
      child.on('message', settle).on('exit', fail).on('error', fail);
      if (child.connected) child.send(message);
      else fail();
    });
  }

  private start(isLow: boolean): ChildProcess {
    const child = fork(new URL('./main.js', import.meta.url), {
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      execArgv: [],
      // glibc would keep each thread's freed pictures. See mallopt(3).
      env: { ...process.env, MALLOC_ARENA_MAX: '1', MALLOC_MMAP_THRESHOLD_: '1048576' },
    });
    child.on('error', () => undefined);
    try {
      // At once, since on Linux only the threads that start later inherit it.
      if (isLow && child.pid) setPriority(child.pid, constants.priority.PRIORITY_LOW);
    } catch {
      // It has ended already, which its caller will hear of.
    }
    return child;
  }
}
