import { readFile } from 'node:fs/promises';
import { buildConnector, Dispatcher, Pool } from 'undici';
import type { CoreSettings } from '../../settings/core.js';
import { ignoreContinue } from './interim.js';
import { isRepeatable, RetryOnStale, watchForStale } from './retry.js';

/**
 * Connections to the configured origin. It cannot reach another server, whatever it is sent.
 *
 * The origin may close an idle connection just as a request goes out on it (RFC 9112 9.5). So only
 * a request that can be repeated uses a kept connection, and any other has one of its own.
 */
class Origin extends Dispatcher {
  constructor(
    private readonly kept: Pool,
    private readonly fresh: Pool,
  ) {
    super();
  }

  override dispatch(
    options: Dispatcher.DispatchOptions,
    handler: Dispatcher.DispatchHandler,
  ): boolean {
    if (!isRepeatable(options)) return this.fresh.dispatch(options, handler);
    return this.kept.dispatch(options, new RetryOnStale(options, handler, this.fresh));
  }

  override async destroy(): Promise<void> {
    await Promise.all([this.kept.destroy(), this.fresh.destroy()]);
  }
}

export async function connectOrigin(settings: CoreSettings): Promise<Dispatcher> {
  const connect = buildConnector({
    ca: settings.originCa === undefined ? undefined : await readFile(settings.originCa),
    timeout: settings.timeouts.connectMs,
    allowH2: false,
  });
  const options: Pool.Options = {
    // undici takes the TLS name from the Host header, which the visitor chooses. Without one it
    // falls back on the origin's.
    connect: (target, callback) =>
      connect({ ...target, servername: undefined }, (...result) => {
        if (result[1]) {
          watchForStale(result[1]);
          ignoreContinue(result[1]);
        }
        callback(...result);
      }),
    maxHeaderSize: settings.limits.headerBytes,
    headersTimeout: settings.timeouts.responseMs,
    // An event stream may be silent for as long as its visitor cares to wait.
    bodyTimeout: 0,
  };
  const { origin } = new URL(settings.origin);
  return new Origin(new Pool(origin, options), new Pool(origin, { ...options, pipelining: 0 }));
}
