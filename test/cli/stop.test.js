import { once } from 'node:events';
import { Agent } from 'node:http';
import { connect } from 'node:net';
import t from 'tap';
import { answer, request, startOrigin } from '../support/servers.js';
import { FREE_PORTS, launch } from './command.js';

const HOUR = '3600000';

/** The command in front of an origin that answers / at once, and leaves /held to the test. */
async function start(t, env) {
  const origin = await startOrigin(t, { '/': answer('whole'), '/held': () => {} });
  const command = launch(t, ['--origin', origin.url, ...FREE_PORTS], { env });
  const addresses = JSON.parse(await command.line('listening'));
  const proxy = { url: addresses.proxy };
  const agent = new Agent({ keepAlive: true });
  t.teardown(() => agent.destroy());
  async function hold() {
    const pending = request(proxy, '/held', { agent });
    const [, response] = await once(origin.server, 'request');
    return { pending, response };
  }
  const probe = async (path) => (await request({ url: addresses.admin }, path)).status;
  return { ...command, origin, proxy, agent, hold, probe };
}

t.test('is ready while the origin is down', async (t) => {
  const { origin, proxy, probe } = await start(t);
  origin.server.close();
  t.equal((await request(proxy, '/')).status, 502);
  t.equal(await probe('/readyz'), 200);
});

t.test('while draining, readiness fails and new requests are served', async (t) => {
  const { child, line, ended, proxy, agent, probe } = await start(t, {
    HOISTWAY_TIMEOUTS_DRAIN_MS: HOUR,
  });
  child.kill('SIGTERM');
  await line('stopping');
  t.same([await probe('/readyz'), await probe('/healthz')], [503, 200]);
  t.match(await request(proxy, '/', { agent }), {
    text: 'whole',
    headers: { connection: 'close' },
  });
  child.kill('SIGTERM');
  t.match(await ended, { status: 0 }, 'a second signal ends it');
});

t.test('after the drain, a request in flight finishes and the admin port answers', async (t) => {
  const { child, line, ended, proxy, hold, probe } = await start(t, {
    HOISTWAY_TIMEOUTS_SHUTDOWN_MS: HOUR,
  });
  const { pending, response } = await hold();
  // A connection that never sends a request must not hold the exit up.
  await once(connect(new URL(proxy.url).port, '127.0.0.1').resume(), 'connect');
  await request(proxy, '/');
  child.kill('SIGTERM');
  await line('port closed');
  await t.rejects(request(proxy, '/'), { code: 'ECONNREFUSED' });
  t.same([await probe('/readyz'), await probe('/metrics')], [503, 200]);
  response.end('whole');
  t.equal((await pending).text, 'whole');
  t.match(await ended, { status: 0, stderr: /^$/ });
});

t.test('exits with 0 at the deadline', async (t) => {
  const { child, ended, hold } = await start(t, { HOISTWAY_TIMEOUTS_SHUTDOWN_MS: '50' });
  const { pending } = await hold();
  child.kill('SIGTERM');
  await t.rejects(pending);
  t.match(await ended, { status: 0, stdout: /cutting the connections/ });
});

t.test('busy keep-alive connections lose no request', async (t) => {
  const { child, ended, proxy } = await start(t, { HOISTWAY_TIMEOUTS_SHUTDOWN_MS: HOUR });
  const clients = 16;
  let busy = 0;
  async function askUntilToldToClose() {
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    for (let asked = 1; ; asked++) {
      const { text, headers } = await request(proxy, '/', { agent });
      if (text !== 'whole' || headers.connection === 'close') return text;
      if (asked === 5 && ++busy === clients) child.kill('SIGTERM');
    }
  }
  const last = await Promise.all(Array.from({ length: clients }, askUntilToldToClose));
  t.same(last, Array(clients).fill('whole'));
  t.match(await ended, { status: 0 });
});
