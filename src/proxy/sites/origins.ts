import type { Dispatcher } from 'undici';
import type { CoreSettings } from '../../settings/core.js';
import { connectOrigin } from '../forward/origin.js';

/**
 * One pool of connections for each origin, whichever sites use it. None is closed on a reload, since
 * a request that is under way may still need it. An unused one holds no connection for long.
 */
export class Origins {
  private readonly pools = new Map<string, Dispatcher>();

  /** `certificates` tells what the file of `originCa` holds now. */
  async for(settings: CoreSettings, certificates: string | undefined): Promise<Dispatcher> {
    const { origin, timeouts } = settings;
    const key = [origin, certificates, timeouts.connectMs, timeouts.responseMs].join(' ');
    if (!this.pools.has(key)) this.pools.set(key, await connectOrigin(settings));
    return this.pools.get(key)!;
  }

  async close(): Promise<void> {
    await Promise.all([...this.pools.values()].map((pool) => pool.destroy()));
  }
}
