import { setTimeout } from 'node:timers/promises';
import type { KindName, Loaded, Loader } from '../../assets/loader.js';
import type { Cause } from '../plan/scripts/scripts.js';

/** One page's requests for files. A cached file is used at once, without a promise. */
export class Requests {
  /** Some file was not cached yet. */
  isPending = false;
  private readonly waits: Promise<void>[] = [];
  private deadline: Promise<'pending'> | undefined;

  constructor(
    readonly loader: Loader,
    private readonly encoding: string | undefined,
  ) {}

  when<Found>(found: Found | Promise<Found>, use: (found: Found) => void): void {
    if (found instanceof Promise) this.waits.push(found.then(use));
    else use(found);
  }

  /** Waits for a worker. All of a page's work together gets as long as one file does. */
  async inTime<Found>(work: Promise<Found>): Promise<Found | 'pending'> {
    const { waitMs } = this.loader;
    if (waitMs !== undefined) this.deadline ??= setTimeout(waitMs, 'pending', { ref: false });
    const found = await Promise.race([work, this.deadline ?? work]);
    this.isPending ||= found === 'pending';
    return found;
  }

  ask<Name extends KindName>(
    kind: Name,
    url: URL,
    use: (loaded: Loaded<Name>, cause: Cause | undefined) => void,
    maxAgeMs?: number,
  ): void {
    this.when(this.loader.load(kind, url, this.encoding, maxAgeMs), (loaded) => {
      this.isPending ||= loaded === 'pending';
      const header = loaded === 'private' && this.loader.privateBy?.(kind, url, this.encoding);
      use(loaded, header ? { header } : undefined);
    });
  }

  async answered(): Promise<void> {
    await Promise.all(this.waits.splice(0));
  }
}
