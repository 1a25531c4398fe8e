import { once } from 'node:events';
import { connect } from 'node:net';
import Fastify from 'fastify';
import hoistway from 'hoistway';
import t from 'tap';

t.test('close() does not wait for a connection that never sent a request', async (t) => {
  const app = Fastify();
  await app.register(hoistway, { origin: 'http://127.0.0.1:1' });
  await app.listen({ host: '127.0.0.1', port: 0 });
  const spare = connect(app.server.address().port, '127.0.0.1');
  await once(app.server, 'connection');
  await Promise.all([app.close(), once(spare, 'close')]);
  t.notOk(app.server.listening);
});
