import { Readable } from 'node:stream';
import type { PageReason } from '../../reasons.js';
import { isRefused, isUnchanged } from './conditional.js';
import type { Exchange } from '../exchange.js';
import type { OriginResponse } from '../forward/forward.js';
import { append, joined, without, type Headers } from '../../http/headers.js';
import { declareVariance } from './vary.js';

const aboutBody = new Set(['content-type', 'content-length', 'content-encoding', 'content-range']);

export function passThrough(
  exchange: Exchange,
  { statusCode, headers, stream }: OriginResponse,
  reason: PageReason,
): void {
  headers['x-hoistway'] = exchange.skip(reason);
  declareVariance(exchange, statusCode, headers);
  if (statusCode === 304) {
    // A 304 may state the length of the body that it stands for. undici then fails the stream.
    stream.resume();
    return send(exchange, statusCode, headers, undefined);
  }
  if (joined(headers['content-type'])?.startsWith('text/event-stream')) {
    // Node holds the headers back until the first event, and a client waits for them to open.
    stream.once('resume', () => exchange.reply.raw.flushHeaders());
  }
  send(exchange, statusCode, headers, stream);
}

/** Sends a response, or the 304 or 412 of the conditions that the origin was not shown. */
export function send(
  { reply, conditions, cacheStatus, age }: Exchange,
  status: number,
  headers: Headers,
  body: Readable | Buffer | undefined,
): void {
  if (cacheStatus) {
    headers = { ...headers, age: age ?? headers.age ?? '0' };
    append(headers, 'cache-status', cacheStatus);
  }
  // The tag of a page is not known for HEAD.
  if (reply.request.method === 'GET' && isRefused(conditions, status, headers)) {
    if (body instanceof Readable) body.destroy();
    reply
      .code(412)
      .headers({ 'cache-control': 'no-store', 'x-hoistway': headers['x-hoistway'] })
      .send();
    return;
  }
  if (isUnchanged(conditions, status, headers)) {
    if (body instanceof Readable) body.destroy();
    reply.code(304).headers(without(headers, aboutBody)).send();
    return;
  }
  // Node corrupts a non-ASCII Content-Disposition that follows Content-Length.
  const disposition = headers['content-disposition'];
  if (disposition !== undefined) reply.header('content-disposition', disposition);
  reply.code(status).headers(headers).send(body);
}
