import { freePort, startDaemon } from '../wordpress/daemon.js';

/** A server on loopback that saves nothing. */
export async function startRedis() {
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', port, '--save', ''];
  return { ...(await startDaemon('redis-server', args, { host: '127.0.0.1', port })), port };
}
