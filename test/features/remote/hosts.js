/** Other hosts, on loopback: one HTTPS server under their names, behind a proxy that leads only there. */
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { selfSigned } from '../../../dist/check/site/certificate.js';
import { publicHosts } from '../../../dist/features/remote/settings.js';

/** `env` makes a Hoistway use them. `tunnels` lists the hosts that it asked the proxy for. */
export async function startOtherHosts(listener) {
  const tls = await selfSigned(...publicHosts);
  const dir = mkdtempSync(join(tmpdir(), 'hoistway-hosts-'));
  writeFileSync(join(dir, 'ca.pem'), tls.cert);
  const [server, proxy] = [createSecureServer(tls, listener), createServer()];
  for (const one of [server, proxy]) await once(one.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();

  const [tunnels, sockets] = [[], []];
  proxy.on('connect', (request, client) => {
    tunnels.push(request.url);
    const onward = connect(port, '127.0.0.1', () => client.write('HTTP/1.1 200 OK\r\n\r\n'));
    for (const socket of [client, onward]) sockets.push(socket.on('error', () => socket.destroy()));
    client.pipe(onward).pipe(client);
  });

  const address = `http://127.0.0.1:${proxy.address().port}`;
  const env = {
    HTTPS_PROXY: address,
    https_proxy: address,
    NO_PROXY: '',
    no_proxy: '',
    NODE_EXTRA_CA_CERTS: join(dir, 'ca.pem'),
  };
  function stop() {
    for (const socket of sockets) socket.destroy();
    for (const one of [server, proxy]) one.close().closeAllConnections();
    rmSync(dir, { recursive: true });
  }
  return { env, port, tunnels, stop };
}
