import pino from 'pino';
import { Activity } from '../../dist/admin/activity.js';
import { createAdmin } from '../../dist/admin/server.js';
import { schema } from '../../dist/config/schema.js';
import { createProxy } from '../../dist/library/server.js';

/** The real proxy and its admin server in front of `origin`, closed with the test. */
export async function startWatched(t, origin, { sites, ...overrides } = {}) {
  const settings = schema.parse({
    origin: origin.url,
    cache: { waitMs: 30_000 },
    thrift: { enabled: false },
    ...overrides,
  });
  if (sites) settings.sites = sites;
  const log = pino({ level: 'silent' });
  const activity = new Activity();
  async function start(app) {
    t.teardown(() => app.close());
    return { app, url: await app.listen({ host: '127.0.0.1', port: 0 }) };
  }
  return {
    activity,
    /** The instance of a feature that has started, by the name of its settings. */
    running: (name) =>
      activity.features.find(({ feature }) => feature.settings.name === name).running,
    proxy: await start(await createProxy(settings, log, activity)),
    admin: await start(createAdmin({ settings, log, activity, isReady: () => true })),
  };
}
