/** Reads a picture from the origin. Each visitor's own request does, so no copy outlives their right to it. */
import { buffer } from 'node:stream/consumers';
import type { Site } from '../../assets/loader.js';
import { copyableType } from '../../assets/media/copyable.js';
import type { Headers } from '../../http/headers.js';
import type { OriginResponse } from '../../proxy/forward/forward.js';
import type { Services } from '../../proxy/services.js';
import type { Visit } from '../../proxy/visit.js';
import type { Source } from './order.js';
import { settings } from './settings.js';

/** For all pictures together, and apart from what pages may hold. */
const maxHeldBytes = 32 * 1024 * 1024;
let heldBytes = 0;

export interface Original {
  headers: Headers;
  bytes: Buffer;
  /** Gives its room back before the response has ended. */
  release: () => void;
}

/** The kind of picture in a response that anyone may be given, in any form. */
export function sourceIn({
  statusCode,
  headers,
}: Omit<OriginResponse, 'stream'>): Source | undefined {
  const isWhole = statusCode === 200 && Number(headers['content-length']) > 0;
  return isWhole ? copyableType(headers) : undefined;
}

/** Where it gives a reason, it has read nothing, and the response can still stream through. */
export async function readOriginal(
  { exchange, services }: Visit,
  { headers, stream }: OriginResponse,
): Promise<Original | 'too-large' | 'pending'> {
  const { fileBytes } = settings.of(services.settings);
  let length = Number(headers['content-length']);
  if (length > fileBytes) return 'too-large';
  if (heldBytes + length > Math.max(maxHeldBytes, fileBytes) || exchange.aborted) return 'pending';
  heldBytes += length;
  const release = (): void => {
    heldBytes -= length;
    length = 0;
  };
  exchange.once('end', release);
  return { headers, bytes: await buffer(stream), release };
}

/** With a request of Hoistway's own, which has nothing of a visitor's. */
export async function fetchOriginal(
  services: Services,
  site: Site,
  path: string,
): Promise<Buffer | undefined> {
  const own = { accept: '*/*', referer: `${site.url.origin}/`, 'user-agent': 'Hoistway' };
  const { body, ...response } = await services.origin.request({
    method: 'GET',
    path,
    headers: { ...site.headers, ...own },
    signal: AbortSignal.timeout(services.settings.timeouts.pageMs),
  });
  const { fileBytes } = settings.of(services.settings);
  if (sourceIn(response) && Number(response.headers['content-length']) <= fileBytes)
    return buffer(body);
  body.on('error', () => undefined).destroy();
  return undefined;
}
