import { createAdmin } from '../admin/server.js';
import type { Settings } from '../config/schema.js';
import { createProxy } from '../proxy/server.js';
import { listen } from './listen.js';
import { createLogger } from './logger.js';

/** Under the ten seconds that Docker allows before it kills. An event stream never ends by itself. */
const STOP_DEADLINE_MS = 8000;
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Runs the proxy and the admin server until a signal stops them. */
export async function serve(settings: Settings): Promise<void> {
  const log = await createLogger(settings.log);
  const proxy = await createProxy(settings, log);
  const admin = createAdmin();
  const close = async (): Promise<void> => {
    await proxy.close();
    await admin.close();
  };

  let addresses: { proxy: string; admin: string };
  try {
    addresses = {
      proxy: await listen(proxy, settings),
      admin: await listen(admin, settings.admin, 'admin.'),
    };
  } catch (error) {
    await close();
    throw error;
  }

  let stopping = false;
  const stop = (signal: NodeJS.Signals): void => {
    if (stopping) process.exit(0);
    stopping = true;
    log.info({ signal }, 'stopping');
    setTimeout(() => process.exit(0), STOP_DEADLINE_MS).unref();
    close().catch((err: unknown) => log.error({ err }, 'could not stop cleanly'));
  };
  for (const signal of SIGNALS) process.on(signal, stop);

  log.info({ ...addresses, origin: settings.origin }, 'listening');
}
