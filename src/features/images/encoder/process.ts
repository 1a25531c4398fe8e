/**
 * An encoder in a process of its own. Unlike a thread, that can run at a low priority, be cut off
 * inside native code, crash alone, and give all of its memory back.
 */
import { type ChildProcess, fork } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import type { CopyResult, CopyRequest } from '../order.js';

const idleMs = 5000;

export class Encoder {
  private child: ChildProcess | undefined;
  private timer: NodeJS.Timeout | undefined;

  /** `onDeath` is told why a process has ended in the middle of a picture. */
  constructor(private readonly onDeath?: (cause: string) => void) {}

  /** Whether sharp can be loaded. */
  async works(): Promise<boolean> {
    return (await this.ask([], 120_000, false)) !== 'failed';
  }

  /** Callers must wait for one result before they ask for the next. Never rejects. */
  encode(
    bytes: Buffer,
    order: CopyRequest,
    limits: { maxPixels: number; timeoutMs: number },
  ): Promise<CopyResult> {
    return this.ask([bytes, order, limits.maxPixels], limits.timeoutMs);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private ask(message: unknown[], timeoutMs: number, isBackground = true): Promise<CopyResult> {
    const child = (this.child ??= this.start(isBackground));
    clearTimeout(this.timer);
    let isLate = false;
    this.timer = setTimeout(() => {
      isLate = true;
      this.stop();
    }, timeoutMs);
    return new Promise((resolve) => {
      const settle = (made: CopyResult): void => {
        child.off('message', settle).off('exit', fail).off('error', fail);
        clearTimeout(this.timer);
        if (made === 'failed' || !isBackground) this.stop();
        else this.timer = setTimeout(() => this.stop(), idleMs).unref();
        resolve(made);
      };
      const fail = (): void => {
        const ending = child.signalCode ?? `exit status ${child.exitCode}`;
        if (isLate) this.onDeath?.('It took longer than convert.timeoutMs.');
        else if (this.child === child)
          this.onDeath?.(`It ended with ${ending}. SIGKILL often means too little memory.`);
        settle('failed');
      };
      child.on('message', settle).on('exit', fail).on('error', fail);
      if (child.connected) child.send(message);
      else fail();
    });
  }

  private start(isBackground: boolean): ChildProcess {
    const child = fork(new URL('./main.js', import.meta.url), {
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      execArgv: [],
      // glibc would keep each thread's freed pictures. See mallopt(3).
      env: { ...process.env, MALLOC_ARENA_MAX: '1', MALLOC_MMAP_THRESHOLD_: '1048576' },
    });
    child.on('error', () => undefined);
    try {
      // Set at once, because on Linux only threads that start later inherit the priority.
      if (isBackground && child.pid) setPriority(child.pid, constants.priority.PRIORITY_LOW);
    } catch {
      // The process has ended already, which `ask` will report.
    }
    return child;
  }
}
