import { setTimeout as sleep } from 'node:timers/promises';
import { Activity } from '../admin/activity.js';
import { createAdmin } from '../admin/server.js';
import type { Reading, Sources } from '../config/load.js';
import { readAgain } from '../config/reading/read.js';
import { withoutRestart } from '../config/sites.js';
import { createProxy } from '../library/server.js';
import type { Router } from '../proxy/sites/router.js';
import { emptyAcceptQueue } from './accept-queue.js';
import { Drain } from './drain.js';
import { listen } from './listen.js';
import { createLogger } from './logger.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Runs the proxy and the admin server until a signal stops them. SIGHUP reads the settings again. */
export async function serve(sources: Sources, { settings, warnings }: Reading): Promise<void> {
  // A signal that comes during the start waits for its end.
  let started!: () => void;
  let reloading = new Promise<void>((resolve) => (started = resolve));
  process.on('SIGHUP', () => {
    reloading = reloading
      .then(() => (stopping ? undefined : reload()))
      .catch((error: Error) =>
        log.error({ cause: error.message }, 'not reloaded: the old settings stay'),
      );
  });
  const log = await createLogger(settings.log);
  for (const warning of warnings) log.warn(warning);
  const activity = new Activity();
  let router: Router;
  const proxy = await createProxy(settings, log, activity, (made) => (router = made));
  const drain = new Drain(proxy.server);
  let stopping = false;
  const admin = createAdmin({ settings, log, activity, isReady: () => !stopping });
  const close = async (): Promise<void> => {
    await proxy.close();
    await admin.close();
  };

  let addresses: { proxy: string; admin: string };
  try {
    // In this order, so that no probe is answered before visitors can connect.
    addresses = {
      proxy: await listen(proxy, settings),
      admin: await listen(admin, settings.admin, 'admin.'),
    };
  } catch (error) {
    await close();
    throw error;
  }

  const stop = async (signal: NodeJS.Signals): Promise<void> => {
    if (stopping) process.exit(0);
    stopping = true;
    const { drainMs, shutdownMs } = settings.timeouts;
    drain.begin();
    log.info({ signal, drainMs, shutdownMs }, 'stopping');
    await sleep(drainMs);
    await emptyAcceptQueue(proxy.server);

    // An event stream or a WebSocket never ends by itself, so reaching the deadline is no failure.
    setTimeout(() => {
      log.warn('cutting the connections still open after timeouts.shutdownMs');
      process.exit(0);
    }, shutdownMs).unref();
    const finished = drain.finish();
    log.info('port closed');
    await finished;
    // A reload that is under way may yet start a feature, which has to be closed too.
    await reloading;
    await close();
  };
  const reload = async (): Promise<void> => {
    const read = await readAgain(sources);
    const { startedWith } = router.features;
    const { settings: next, held } = withoutRestart(settings, startedWith, read.settings);
    await router.load(next);
    log.level = next.log.level;
    for (const warning of read.warnings) log.warn(warning);
    if (held.length > 0)
      log.warn(
        { settings: held },
        'these settings need a restart, and keep their old values until then',
      );
    log.info({ sites: next.sites?.length }, 'reloaded');
  };
  started();
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      stop(signal).catch((err: unknown) => log.error({ err }, 'could not stop cleanly'));
    });
  }

  log.info({ ...addresses, origin: settings.origin }, 'listening');
}
