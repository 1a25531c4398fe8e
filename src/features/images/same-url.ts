/** A JPEG or PNG as AVIF or WebP, under its own URL. */
import type { Settings } from '../../config/schema.js';
import type { Format, Order, Source } from './order.js';
import { sourceOf } from './order.js';
import { Exchange } from '../../proxy/exchange.js';
import type { OriginResponse } from '../../proxy/forward/forward.js';
import { withholdConditions } from '../../proxy/page/conditional.js';
import { addVary } from '../../proxy/page/vary.js';
import type { Services } from '../../proxy/services.js';
import { formatsFor, sendImage } from './answer.js';
import { fetcherOf, readOriginal, sourceIn } from './original.js';

const picturePath = /\.(jpe?g|png)$/i;

function mayVary({ path, isExempt }: Exchange, { convert, vary }: Settings): boolean {
  return (
    convert.enabled &&
    convert.formats.length > 0 &&
    !vary.encodingOnly &&
    !isExempt &&
    picturePath.test(path)
  );
}

function offered(exchange: Exchange, settings: Settings): Format[] {
  const { reason, request, headers } = exchange;
  const isPlain = !reason && request.method === 'GET' && headers.range === undefined;
  return isPlain ? formatsFor(exchange, settings) : [];
}

/** The origin's 304 would keep a cache on the original for ever. */
export function prepareForImage(exchange: Exchange, { settings }: Services): void {
  if (mayVary(exchange, settings) && offered(exchange, settings).length > 0)
    exchange.conditions ??= withholdConditions(exchange.headers);
}

/** Undefined where the response is left to the caller. */
export function answerAsImage(
  exchange: Exchange,
  response: OriginResponse,
  services: Services,
): Promise<void> | undefined {
  const { settings } = services;
  if (!mayVary(exchange, settings) || ![200, 206, 304].includes(response.statusCode))
    return undefined;
  addVary(response.headers, ['Accept']);
  const source = sourceIn(response);
  // A PNG has to stay exact, and lossless AVIF is larger than it.
  const format = offered(exchange, settings).find((one) => source === 'jpeg' || one === 'webp');
  return (
    source && format && convert(exchange, response, services, source, { format, width: undefined })
  );
}

async function convert(
  exchange: Exchange,
  response: OriginResponse,
  services: Services,
  source: Source,
  order: Order,
): Promise<void> {
  const read = await readOriginal(exchange, response, services.settings.convert.fileBytes);
  if (typeof read === 'string') return sendImage(exchange, response, order, read, response.stream);
  const fetch = fetcherOf(exchange, exchange.target, services);
  const made =
    sourceOf(read.bytes) === source
      ? await services.converter!.copyOf(read.bytes, order, fetch)
      : 'damaged';
  if (typeof made === 'object') read.release();
  if (!exchange.aborted) sendImage(exchange, response, order, made, read.bytes);
}
