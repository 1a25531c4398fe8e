import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { buffer } from 'node:stream/consumers';
import pino from 'pino';
import { schema } from '../../dist/config/schema.js';
import { createProxy } from '../../dist/library/server.js';

/**
 * A scripted origin on loopback, closed with the test. `script` is a request listener, or an object
 * of them by path. `requests` lists what arrived.
 */
export async function startOrigin(t, script, { tls } = {}) {
  const requests = [];
  const server = (tls ? https : http).createServer({ maxHeaderSize: 1 << 17, ...tls });
  server.on('request', (req, res) => {
    requests.push({ method: req.method, url: req.url, headers: req.headers });
    const listener = typeof script === 'function' ? script : script[req.url.split('?')[0]];
    if (listener) listener(req, res);
    else res.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close().closeAllConnections());
  const url = `${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}`;
  return { url, server, requests };
}

/** A listener that always gives the same answer. */
export function answer(body, headers = {}, status = 200) {
  return (req, res) => {
    const length = Buffer.byteLength(body);
    res.writeHead(status, { 'content-type': 'text/html', ...headers, 'content-length': length });
    res.end(Buffer.from(body));
  };
}

/** The real proxy in front of `origin`, closed with the test. `logs` lists its parsed lines. */
export async function startProxy(t, origin, overrides = {}) {
  const logs = [];
  const log = pino({}, { write: (line) => logs.push(JSON.parse(line)) });
  // What a page gets must not depend on the machine's load.
  const timeouts = { queueMs: 600_000, ...overrides.timeouts };
  const settings = schema.parse({ origin: origin.url, ...overrides, timeouts });
  const app = await createProxy(settings, log);
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  t.teardown(() => app.close());
  return { url, app, logs };
}

/** Starts a request that the caller ends. The path is sent as written. */
export function open(server, path = '/', options = {}) {
  return http.request(server.url, { path, agent: false, maxHeaderSize: 1 << 17, ...options });
}

/** One request, with nothing normalised, decoded or followed. Rejects on a body cut short. */
export async function request(server, path, { body, ...options } = {}) {
  const [res] = await once(open(server, path, options).end(body), 'response');
  const bytes = await buffer(res);
  return { status: res.statusCode, headers: res.headers, bytes, text: bytes.toString() };
}
