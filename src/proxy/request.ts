/** Where a request goes: to an answer of Hoistway's own, to the page cache, or to the origin. */
import { reservedPath } from '../assets/bundle-url.js';
import type { Exchange } from './exchange.js';
import { sendFailure } from './forward/failure.js';
import { answerAsLastHop } from './forward/last-hop.js';
import { tunnel } from './forward/websocket.js';
import { prepareForImage } from '../features/images/same-url.js';
import { serveReserved } from './reserved.js';
import { askOrigin } from './response.js';
import type { Services } from './services.js';
import type { PageCache } from '../features/page-cache/lookup/site-cache.js';

export function handleRequest(exchange: Exchange, services: Services, pages?: PageCache): void {
  const fail = (error: Error): void => sendFailure(exchange, error);
  if (services.isWebSocket(exchange.request.raw)) return tunnel(exchange, services.origin);
  if (exchange.path.startsWith(reservedPath))
    return void serveReserved(exchange, services).catch(fail);
  if (answerAsLastHop(exchange)) return;
  prepareForImage(exchange, services);
  if (pages) pages.handle(exchange);
  else askOrigin(exchange, services);
}
