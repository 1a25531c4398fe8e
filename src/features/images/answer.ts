/** Answers with a copy of a picture, or with the original where there is none. */
import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import type { Settings } from '../../config/schema.js';
import { append, joined, members } from '../../http/headers.js';
import type { Format, Made, Order } from './order.js';
import { Exchange } from '../../proxy/exchange.js';
import type { OriginResponse } from '../../proxy/forward/forward.js';
import { pageHeaders } from '../../proxy/page/encode.js';
import { shortenLifetime } from '../../proxy/page/lifetime.js';
import { send } from '../../proxy/page/send.js';

/** Those that the visitor names, in the owner's order. A tab that shows the image itself gets the file. */
export function formatsFor({ headers }: Exchange, { convert, vary }: Settings): Format[] {
  const accepted = members(headers.accept).filter((one) => !/;\s*q=0(\.0*)?$/.test(one));
  const names = (type: string): boolean =>
    accepted.some((one) => one.split(';', 1)[0]!.trim() === type);
  if (vary.encodingOnly || names('text/html')) return [];
  return convert.formats.filter((format) => names(`image/${format}`));
}

export function sendImage(
  exchange: Exchange,
  response: OriginResponse,
  order: Order,
  made: Made,
  original: Buffer | Readable,
): void {
  if (typeof made === 'string') {
    const { headers } = response;
    if (made === 'pending') {
      shortenLifetime(headers);
      // Without a lifetime, a cache would guess a long one from the file's age. Any that was
      // added could make a guarded file cacheable.
      if (!/max-age|no-cache/i.test(joined(headers['cache-control']) ?? ''))
        append(headers, 'cache-control', 'no-cache');
    }
    headers['x-hoistway'] = exchange.outcome = `${exchange.skip('not-html')}; image=${made}`;
    return send(exchange, 200, headers, original);
  }
  const saved = Number(response.headers['content-length']) - made.length;
  const own = {
    'content-type': `image/${order.format}`,
    etag: `"${crc32(made).toString(16)}-${made.length.toString(16)}-${order.format}"`,
    'x-hoistway': (exchange.outcome = `image; ${order.format}; saved=${saved}`),
  };
  send(exchange, 200, { ...pageHeaders(response.headers), ...own }, made);
}
