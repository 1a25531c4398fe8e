import type { Readable } from 'node:stream';
import type { Dispatcher, Pool } from 'undici';
import { endToEnd, type Headers } from '../../http/headers.js';
import type { Exchange } from '../exchange.js';
import { sendFailure } from './failure.js';
import { uploadOf } from './upload.js';

export interface OriginResponse {
  statusCode: number;
  headers: Headers;
  stream: Readable;
}

/** reply.from() hands its transport only a URL, headers and a body, so the exchange rides along. */
const carried = Symbol('exchange');

type Callback = (error: Error | null, response?: Dispatcher.ResponseData) => void;

/**
 * What @fastify/http-proxy sends its requests through. Left to itself it would change the URL,
 * drop the body of a GET, and carry on after the visitor has left.
 */
// The library calls nothing but request(), though its types ask for a whole dispatcher.
export const transport = { request } as unknown as Pool;

function request(
  options: { headers: { [carried]: [Exchange, Dispatcher] } },
  callback: Callback,
): void {
  const [exchange, origin] = options.headers[carried];
  const { raw, method } = exchange.request;
  const { target, headers } = exchange.substitute ?? exchange;
  origin.request(
    { method, path: target, headers, body: uploadOf(raw), signal: exchange },
    (error, response) => {
      if (error) return callback(error);
      response.body.on('error', (cause) => sendFailure(exchange, cause));
      if (response.statusCode <= 599) return callback(null, response);
      relayUnassigned(exchange, response);
    },
  );
}

/** Fastify refuses a status over 599, which firewalls use to turn a visitor away. */
function relayUnassigned(exchange: Exchange, response: Dispatcher.ResponseData): void {
  const { statusCode, headers, body } = response;
  const { raw } = exchange.reply.hijack();
  try {
    raw.writeHead(statusCode, { ...endToEnd(headers), 'x-hoistway': exchange.skip('status') });
    body.pipe(raw);
  } catch (error) {
    body.destroy(error as Error);
  }
}

export function forward(
  exchange: Exchange,
  origin: Dispatcher,
  onResponse: (response: OriginResponse) => void,
  onFailure = (error: Error): void => sendFailure(exchange, error),
): void {
  exchange.reply.from('/', {
    rewriteRequestHeaders: () => ({ [carried]: [exchange, origin] }) as Headers,
    // The origin's headers reach the reply only once it is known which of them still hold.
    rewriteHeaders: () => ({}),
    onResponse({ raw }, reply, response) {
      // The library would close the connection on an unfinished upload, and so lose the answer.
      if (!raw.complete && exchange.reply.raw.shouldKeepAlive) reply.removeHeader('connection');
      const { statusCode, headers, stream } = response as unknown as OriginResponse;
      onResponse({ statusCode, headers: endToEnd(headers), stream });
    },
    onError: (_reply, { error }) => onFailure(error.cause instanceof Error ? error.cause : error),
  });
}
