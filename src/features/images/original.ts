/** Reads a picture from the origin. Each visitor's own request does, so no copy outlives their right to it. */
import { buffer } from 'node:stream/consumers';
import { copyableType } from '../../assets/media/copyable.js';
import type { Source } from './order.js';
import { Exchange } from '../../proxy/exchange.js';
import { siteOf } from '../../proxy/forward/address.js';
import type { OriginResponse } from '../../proxy/forward/forward.js';
import type { Services } from '../../proxy/services.js';

/** For all pictures together, and apart from what pages may hold. */
const maxHeldBytes = 32 * 1024 * 1024;
let heldBytes = 0;

/** The kind of picture in a response that anyone may be given, in any form. */
export function sourceIn({
  statusCode,
  headers,
}: Omit<OriginResponse, 'stream'>): Source | undefined {
  const isWhole = statusCode === 200 && Number(headers['content-length']) > 0;
  return isWhole ? copyableType(headers) : undefined;
}

/** Gives a reason before it has read anything. The room is taken until `release`, or the response's end. */
export async function readOriginal(
  exchange: Exchange,
  { headers, stream }: OriginResponse,
  maxBytes: number,
): Promise<{ bytes: Buffer; release: () => void } | 'too-large' | 'pending'> {
  let length = Number(headers['content-length']);
  if (length > maxBytes) return 'too-large';
  if (heldBytes + length > Math.max(maxHeldBytes, maxBytes) || exchange.aborted) return 'pending';
  heldBytes += length;
  const release = (): void => {
    heldBytes -= length;
    length = 0;
  };
  exchange.once('end', release);
  return { bytes: await buffer(stream), release };
}

/** As Hoistway's own request, with nothing of the visitor's. */
export function fetcherOf(
  exchange: Exchange,
  target: string,
  { origin, settings, credentials }: Services,
): () => Promise<Buffer | undefined> {
  const named = siteOf(target, exchange.headers);
  const site = named && (credentials?.siteFor(exchange.headers, named) ?? named);
  return async () => {
    if (!site) return undefined;
    const { body, ...response } = await origin.request({
      method: 'GET',
      path: target,
      headers: {
        ...site.headers,
        accept: '*/*',
        referer: `${site.url.origin}/`,
        'user-agent': 'Hoistway',
      },
      signal: AbortSignal.timeout(settings.timeouts.pageMs),
    });
    if (
      sourceIn(response) &&
      Number(response.headers['content-length']) <= settings.convert.fileBytes
    )
      return buffer(body);
    body.on('error', () => undefined).destroy();
    return undefined;
  };
}
