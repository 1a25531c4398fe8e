import t from 'tap';
import { createAdmin } from '../../dist/admin/server.js';

t.test('answers the health check, and nothing unknown', async (t) => {
  const admin = createAdmin();
  t.teardown(() => admin.close());
  const url = await admin.listen({ host: '127.0.0.1', port: 0 });
  const health = await fetch(`${url}/healthz`);
  t.equal(health.status, 200);
  t.equal(health.headers.get('cache-control'), 'no-store');
  t.same(await health.json(), { status: 'ok' });
  t.equal((await fetch(`${url}/healthz`, { method: 'HEAD' })).status, 200);
  t.equal((await fetch(`${url}/unknown`)).status, 404);
});
