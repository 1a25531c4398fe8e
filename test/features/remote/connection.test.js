import dns from 'node:dns';
import { syncBuiltinESMExports } from 'node:module';
import t from 'tap';
import { Connection } from '../../../dist/features/remote/connection.js';
import { startOrigin } from '../../support/servers.js';

t.test('a name that resolves to a private address gets no connection', async (t) => {
  const { port } = new URL((await startOrigin(t, {})).url);
  const { lookup } = dns;
  dns.lookup = (_name, _options, done) => done(null, [{ address: '127.0.0.1', family: 4 }]);
  syncBuiltinESMExports();
  process.env.https_proxy = process.env.HTTPS_PROXY = '';
  const connection = new Connection();
  t.teardown(() => {
    dns.lookup = lookup;
    syncBuiltinESMExports();
    return connection.close();
  });
  await t.rejects(
    connection.get(new URL(`https://cdn.test:${port}/a.css`), {}, AbortSignal.timeout(5000)),
    { message: 'cdn.test resolves to a private address.' },
  );
});
