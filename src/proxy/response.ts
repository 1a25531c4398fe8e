/** The phases of a request from the origin on. */
import type { PageReason } from '../reasons.js';
import type { Exchange } from './exchange.js';
import { sendFailure } from './forward/failure.js';
import { forward, type OriginResponse } from './forward/forward.js';
import { answerAsImage } from '../features/images/same-url.js';
import { admit } from './page/admit.js';
import { bufferPage } from './page/buffer.js';
import { type Encoded, encodePage } from './page/encode.js';
import { noteRewrite, sendPage } from './page/respond.js';
import { type BufferedPage, rewrite } from './page/rewriting.js';
import { passThrough } from './page/send.js';
import type { Services } from './services.js';

/** Forwards the request. The browser can fetch what the page needs while the origin works. */
export function askOrigin(
  exchange: Exchange,
  services: Services,
  handle = (response: OriginResponse): Promise<void> =>
    handleResponse(exchange, response, services),
  onFailure?: (error: Error) => void,
): void {
  if (exchange.side !== 'origin') services.earlyHints?.send(exchange);
  forward(
    exchange,
    services.origin,
    (response) => {
      services.loops.notice(exchange, response);
      handle(response).catch((error: Error) => {
        response.stream.destroy();
        sendFailure(exchange, error);
      });
    },
    onFailure,
  );
}

export async function handleResponse(
  exchange: Exchange,
  response: OriginResponse,
  services: Services,
): Promise<void> {
  const asImage = answerAsImage(exchange, response, services);
  if (asImage) return asImage;
  const page = await readPage(exchange, response, services);
  if (page) await answerWith(exchange, page, services);
}

/** Buffers a visitor's page. Whatever is not one streams through. */
export async function readPage(
  exchange: Exchange,
  response: OriginResponse,
  services: Services,
): Promise<BufferedPage | undefined> {
  const admitting = admit(exchange, response, services);
  const site = admitting instanceof Promise ? await admitting : admitting;
  // The origin failed or the visitor left while a hook was asked. Either has been dealt with.
  if (site === undefined) return undefined;
  if (typeof site === 'string') return void passThrough(exchange, response, site);

  const bytes = await bufferPage(exchange, response, services);
  if (typeof bytes === 'string') return void passThrough(exchange, response, bytes);
  const seen = services.credentials?.siteForPage(exchange.headers, response, site) ?? site;
  return { ...response, bytes, site: seen, received: performance.now() };
}

/** Rewrites and encodes a page. If that fails, the reason stands for the origin's bytes. */
export async function finishPage(
  exchange: Exchange,
  page: BufferedPage,
  services: Services,
): Promise<Encoded | PageReason> {
  try {
    const finished = await rewrite(exchange, page, services);
    if (typeof finished === 'string') return finished;
    noteRewrite(exchange, page, finished, services);
    return await encodePage(exchange, page, finished, services.pace);
  } catch (error) {
    exchange.error = error as Error;
    return 'error';
  }
}

export async function answerWith(
  exchange: Exchange,
  page: BufferedPage,
  services: Services,
): Promise<void> {
  const answer = await finishPage(exchange, page, services);
  if (!exchange.aborted) sendPage(exchange, page, answer, services);
}
