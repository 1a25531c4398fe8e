import { pino } from 'pino';
import { Activity } from '../../../../dist/admin/activity.js';
import { createAdmin } from '../../../../dist/admin/server.js';
import { schema } from '../../../../dist/config/schema.js';
import { createProxy } from '../../../../dist/library/server.js';

/** Hoistway with its admin port, which Caddy probes, until the test ends. */
export async function startReplica(t, origin, overrides = {}) {
  // A page waits for its sheets, so that its hints do not depend on the machine's load.
  const settings = schema.parse({ origin: origin.url, cache: { waitMs: 20_000 }, ...overrides });
  const [log, activity] = [pino({ level: 'silent' }), new Activity()];
  const proxy = await createProxy(settings, log, activity);
  const admin = createAdmin({ settings, log, activity, isReady: () => true });
  const [url] = await Promise.all(
    [proxy, admin].map((app) => app.listen({ host: '127.0.0.1', port: 0 })),
  );
  t.teardown(async () => {
    for (const app of [proxy, admin]) {
      app.server.closeAllConnections();
      await app.close();
    }
  });
  return { url, adminPort: admin.server.address().port };
}
