import httpProxy from '@fastify/http-proxy';
import proxyAddr from '@fastify/proxy-addr';
import type { FastifyInstance } from 'fastify';
import type { Settings } from '../config/schema.js';
import type { Monitor } from '../monitor.js';
import { Neighbours } from '../passes/neighbours.js';
import { reservedPath } from '../stylesheets/bundle-url.js';
import { SheetCache } from '../stylesheets/cache.js';
import { Budget } from './budget.js';
import { serveBundle } from './bundles.js';
import { EarlyHints } from './early-hints.js';
import { Exchange, type Log } from './exchange.js';
import { sendFailure } from './failure.js';
import { forward, transportOver } from './forward.js';
import { answerAsLastHop } from './last-hop.js';
import { NearRepeats } from './near-repeats.js';
import { connectOrigin } from './origin.js';
import { RedirectLoops } from './redirect-loop.js';
import { Repeats } from './repeats.js';
import { respond } from './respond.js';
import { acceptWebSockets, tunnel } from './websocket.js';

/** Forwards every request that no other route takes. Encapsulated, so it changes no other route. */
export async function proxyPlugin(
  app: FastifyInstance,
  { settings, log, monitor }: { settings: Settings; log: Log; monitor?: Monitor },
): Promise<void> {
  const trusts = proxyAddr.compile(settings.trustedProxies);
  const origin = await connectOrigin(settings);
  const cache = new SheetCache(settings, origin, log);
  const isWebSocket = acceptWebSockets(app);
  const earlyHints = settings.hints.early ? new EarlyHints() : undefined;
  const budget = new Budget(settings);
  const loops = new RedirectLoops(log);
  const neighbours = new Neighbours();
  const repeats = new Repeats(neighbours);
  const nearRepeats = new NearRepeats(neighbours);
  const services = { settings, cache, budget, earlyHints, neighbours, repeats, nearRepeats };
  const context = { settings, log, trusts, monitor, budget };
  monitor?.watch(cache);

  app.addHook('onClose', async () => {
    cache.close();
    await origin.destroy();
  });

  // Bodies stay unread until they stream to the origin. Fastify would refuse a malformed
  // Content-Type, so it is shown a harmless one; the raw headers are the ones forwarded.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _payload, done) => done(null));
  app.addHook('preParsing', (request, _reply, payload, done) => {
    if (request.method !== 'GET') request.headers = { 'content-type': 'application/octet-stream' };
    done(null, payload);
  });

  await app.register(httpProxy, {
    upstream: new URL(settings.origin).origin,
    undici: transportOver(origin),
    httpMethods: app.supportedMethods,
    proxyPayloads: false,
    // The default repeats a GET that was answered 503, as in WordPress's maintenance mode.
    retryMethods: [],
    disableRequestLogging: true,
    // The library normalises URLs and refuses some. The transport sends the real one.
    preRewrite: () => '/',
    handler(request, reply) {
      const exchange = new Exchange(request, reply, context);
      if (isWebSocket(request.raw)) return tunnel(exchange, origin);
      if (exchange.path.startsWith(reservedPath)) {
        serveBundle(exchange, services).catch((error: Error) => sendFailure(exchange, error));
        return;
      }
      if (answerAsLastHop(exchange)) return;
      earlyHints?.send(exchange);
      forward(exchange, (response) => {
        loops.notice(exchange, response);
        respond(exchange, response, services).catch((error: Error) => {
          response.stream.destroy();
          sendFailure(exchange, error);
        });
      });
    },
  });
}
