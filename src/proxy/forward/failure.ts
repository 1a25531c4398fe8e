import { STATUS_CODES } from 'node:http';
import type { Exchange } from '../exchange.js';
import { cutOff } from './cut-off.js';

const statusByCode = new Map([
  ['UND_ERR_CONNECT_TIMEOUT', 504],
  ['UND_ERR_HEADERS_TIMEOUT', 504],
  ['UND_ERR_BODY_TIMEOUT', 504],
  ['ETIMEDOUT', 504],
  // undici refused to send what the visitor sent.
  ['UND_ERR_INVALID_ARG', 400],
]);

/** Ends an exchange whose origin failed. The cause names internal addresses: only the log has it. */
export function sendFailure(exchange: Exchange, error: NodeJS.ErrnoException): void {
  const { reply } = exchange;
  const response = reply.raw;
  if (exchange.aborted || response.writableEnded || error.code === 'UND_ERR_ABORTED') return;
  exchange.error = error;
  if (response.headersSent) return cutOff(response);

  // Fastify may already hold the failed stream, and would answer its error a second time.
  reply.hijack();
  for (const name of response.getHeaderNames()) response.removeHeader(name);
  const status = statusByCode.get(error.code ?? '') ?? 502;
  const text = `${status} ${STATUS_CODES[status]}\n`;
  response.writeHead(status, {
    'content-type': 'text/plain; charset=utf-8',
    'content-length': text.length,
    'cache-control': 'no-store',
    'x-hoistway': exchange.skip(status === 400 ? 'bad-host' : 'origin-failed'),
    ...(exchange.cacheStatus && { 'cache-status': exchange.cacheStatus }),
  });
  response.end(text);
}
