import type { KindName, Loaded, Loader } from '../../assets/loader.js';
import type { Cause } from '../../plan/scripts/scripts.js';

/** One page's requests for files. A cached file is used at once, without a promise. */
export class Requests {
  /** Some file was not cached yet. */
  isPending = false;
  private readonly waits: Promise<void>[] = [];

  constructor(
    readonly loader: Loader,
    private readonly encoding: string | undefined,
  ) {}

  when<Found>(found: Found | Promise<Found>, use: (found: Found) => void): void {
    if (found instanceof Promise) this.waits.push(found.then(use));
    else use(found);
  }

  ask<Name extends KindName>(
    kind: Name,
    url: URL,
    use: (loaded: Loaded<Name>, cause: Cause | undefined) => void,
  ): void {
    this.when(this.loader.load(kind, url, this.encoding), (loaded) => {
      this.isPending ||= loaded === 'pending';
      const header = loaded === 'private' && this.loader.privateBy?.(kind, url, this.encoding);
      use(loaded, header ? { header } : undefined);
    });
  }

  async answered(): Promise<void> {
    await Promise.all(this.waits.splice(0));
  }
}
