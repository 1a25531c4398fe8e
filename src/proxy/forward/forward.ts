import type { Readable } from 'node:stream';
import { type Dispatcher, errors, type Pool } from 'undici';
import { endToEnd, type Headers } from '../../http/headers.js';
import type { Exchange } from '../exchange.js';
import { outlast } from './outlast.js';
import { uploadOf } from './upload.js';

/** What the origin is asked. The method and the body are always the visitor's. */
export interface OriginRequest {
  target: string;
  headers: Readonly<Headers>;
  /** Takes the response if it comes after the exchange has ended. Without it, the request ends then. */
  onLateResponse?: (response: OriginResponse) => void;
}

export interface OriginResponse {
  statusCode: number;
  headers: Headers;
  /** Whoever reads it has to look at `errored` first. It is destroyed when the exchange ends. */
  stream: Readable;
}

/** reply.from() hands its transport only a URL, headers and a body, so the real request rides along. */
const carried = Symbol('request');

type Callback = (error: Error | null, response?: Dispatcher.ResponseData) => void;
type Carrier = { headers: { [carried]: (callback: Callback) => void } };

/**
 * What @fastify/http-proxy sends its requests through. Left to itself it would change the URL,
 * drop the body of a GET, and carry on after the visitor has left.
 */
// The library calls nothing but request(), though its types ask for a whole dispatcher.
export const transport = {
  request: ({ headers }: Carrier, callback: Callback) => headers[carried](callback),
} as unknown as Pool;

const ignore = (): void => undefined;

/** Rejects if the origin fails, or the exchange ends, before the response's headers have come. */
export function forward(
  exchange: Exchange,
  origin: Dispatcher,
  { target, headers, onLateResponse }: OriginRequest,
): Promise<OriginResponse> {
  const { raw, method } = exchange.request;
  return new Promise((resolve, reject) => {
    if (exchange.hasEnded) throw new errors.RequestAbortedError();
    let received: OriginResponse | undefined;
    exchange.once('end', () => {
      received?.stream.destroy();
      // The library calls nothing back once the reply has been sent, or the visitor has left.
      if (!received || exchange.aborted) reject(new errors.RequestAbortedError());
    });

    function request(callback: Callback): void {
      const upload = uploadOf(raw);
      const late = onLateResponse && outlast(exchange, () => !upload || raw.readableEnded);
      const signal = late?.signal ?? exchange;
      const options = { method, path: target, headers, body: upload, signal };
      origin.request(options, (error, response) => {
        late?.settle();
        if (error) return callback(error);
        const { statusCode, body } = response;
        // Without a listener, an error that comes before the body's reader would end the process.
        const stream = body.on('error', ignore);
        const given = { statusCode, headers: endToEnd(response.headers), stream };
        if (exchange.hasEnded)
          return onLateResponse ? onLateResponse(given) : void stream.destroy();
        received = given;
        // The library cannot set a status over 599 on Fastify's reply.
        if (statusCode > 599) resolve(received);
        else callback(null, response);
      });
    }

    exchange.reply.from('/', {
      rewriteRequestHeaders: () => ({ [carried]: request }) as Headers,
      // The origin's headers reach the reply only once it is known which of them still hold.
      rewriteHeaders: () => ({}),
      onResponse(_request, reply) {
        // The library would close the connection on an unfinished upload, and so lose the answer.
        if (!raw.complete && exchange.reply.raw.shouldKeepAlive) reply.removeHeader('connection');
        resolve(received!);
      },
      onError: (_reply, { error }) => reject(error.cause instanceof Error ? error.cause : error),
    });
  });
}
