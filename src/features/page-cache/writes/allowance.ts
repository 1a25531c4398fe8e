/**
 * Limits the changes that anyone could cause. Each key gets a few at once and then one at intervals,
 * so that nobody can keep the store empty. The latest that was refused is made when the next is due.
 */
import { MiB } from '../../../settings/shapes.js';
import { boundedMap } from '../bounded.js';

type Act = () => Promise<unknown>;

const maxPostponed = 1000;

export class Allowance {
  /** By key: when the allowance will be whole again. */
  private readonly wholeAt = boundedMap<number>(MiB);
  private readonly postponed = new Map<string, { act: Act; timer: NodeJS.Timeout }>();

  constructor(
    private readonly burst: number,
    private readonly intervalMs: number,
  ) {}

  /** Whether it was done now. */
  async spend(key: string, act: Act): Promise<boolean> {
    const now = Date.now();
    const wholeAt = Math.max(now, this.wholeAt.get(key) ?? 0) + this.intervalMs;
    const waitMs = wholeAt - now - this.burst * this.intervalMs;
    if (waitMs > 0) {
      this.postpone(key, act, waitMs);
      return false;
    }
    this.wholeAt.set(key, wholeAt);
    await act();
    return true;
  }

  /** What was postponed is done now, since other replicas go on. */
  async close(): Promise<void> {
    const waiting = [...this.postponed.values()];
    this.postponed.clear();
    for (const { timer } of waiting) clearTimeout(timer);
    await Promise.all(waiting.map(({ act }) => act()));
  }

  private postpone(key: string, act: Act, waitMs: number): void {
    const known = this.postponed.get(key);
    if (known) known.act = act;
    if (known || this.postponed.size >= maxPostponed) return;
    const later = (): void => void (this.postponed.delete(key) && this.spend(key, waiting.act));
    const waiting = { act, timer: setTimeout(later, waitMs).unref() };
    this.postponed.set(key, waiting);
  }
}
