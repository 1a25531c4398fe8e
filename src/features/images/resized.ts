/** Serves the URL of a narrower copy, with `convert` off too: pages in caches go on naming it. */
import type { ImageCopy } from './copy-url.js';
import { printOf } from '../../assets/media/copyable.js';
import { without } from '../../http/headers.js';
import { sourceOf } from './order.js';
import { Exchange } from '../../proxy/exchange.js';
import { send } from '../../proxy/page/send.js';
import { addVary } from '../../proxy/page/vary.js';
import { askOrigin } from '../../proxy/response.js';
import type { Services } from '../../proxy/services.js';
import { formatsFor, sendImage } from './answer.js';
import { fetcherOf, readOriginal, sourceIn } from './original.js';

const aboutForm = new Set([
  'accept-encoding',
  'range',
  'if-range',
  'if-match',
  'if-unmodified-since',
]);

export function serveResized(exchange: Exchange, copy: ImageCopy, services: Services): void {
  const { settings, converter } = services;
  // The original's own URL has the right answer, whatever that is.
  const redirect = (): void => {
    const headers = { location: copy.path, 'cache-control': 'no-store' };
    send(
      exchange,
      307,
      { ...headers, 'x-hoistway': (exchange.outcome = 'image; changed') },
      undefined,
    );
  };
  if (exchange.request.method !== 'GET') return redirect();

  // An origin that converts pictures itself has to send the JPEG.
  exchange.substitute = {
    target: copy.path,
    headers: { ...without(exchange.headers, aboutForm), accept: '*/*' },
  };
  askOrigin(exchange, services, async (response) => {
    const isJpeg = sourceIn(response) === 'jpeg';
    const read = isJpeg
      ? await readOriginal(exchange, response, settings.convert.fileBytes)
      : 'damaged';
    if (typeof read === 'string') response.stream.destroy();
    if (
      typeof read === 'string' ||
      printOf(read.bytes) !== copy.print ||
      sourceOf(read.bytes) !== 'jpeg'
    )
      return redirect();

    if (!settings.vary.encodingOnly) addVary(response.headers, ['Accept']);
    const isOn = converter && settings.convert.enabled && settings.convert.resize;
    if (!isOn)
      return send(
        exchange,
        200,
        { ...response.headers, 'x-hoistway': exchange.skip('not-html') },
        read.bytes,
      );

    const order = { format: formatsFor(exchange, settings)[0] ?? 'jpeg', width: copy.width };
    const made = await converter.copyOf(
      read.bytes,
      order,
      fetcherOf(exchange, copy.path, services),
    );
    if (typeof made === 'object') read.release();
    if (!exchange.aborted) sendImage(exchange, response, order, made, read.bytes);
  });
}
