import Fastify from 'fastify';
import hoistway from 'hoistway';

/** The plugin in an application of its own, which `prepare` may add to. `logs` lists its errors. */
export async function startApplication(t, origin, options = {}, prepare = () => undefined) {
  const logs = [];
  const stream = { write: (line) => logs.push(JSON.parse(line)) };
  const app = Fastify({ logger: { level: 'warn', stream }, forceCloseConnections: true });
  t.teardown(() => app.close());
  await prepare(app);
  await app.register(hoistway, { origin: origin.url, cache: { waitMs: 60_000 }, ...options });
  return { app, logs, url: await app.listen({ host: '127.0.0.1', port: 0 }) };
}
