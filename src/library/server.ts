import { METHODS } from 'node:http';
import Fastify, { type FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import type { Settings } from '../config/schema.js';
import type { Monitor } from '../proxy/monitor.js';
import type { Router } from '../proxy/sites/router.js';
import { hoistway, internal, type Internal } from './plugin.js';

/** A server that does nothing but proxy. It is ready, and not yet listening. */
export async function createProxy(
  settings: Settings,
  log: Logger,
  monitor?: Monitor,
  routed?: (router: Router) => void,
): Promise<FastifyInstance> {
  const app = Fastify({
    // The router refuses URLs that sites do serve, such as /100%. The plugin reads originalUrl.
    rewriteUrl: () => '/',
    http: { maxHeaderSize: settings.limits.headerBytes },
    // A slow upload takes as long as the origin lets it.
    requestTimeout: 0,
    return503OnClosing: false,
    // Fastify's ten seconds end a start that hangs, as in a hook's module. Each site adds some work.
    pluginTimeout: 10_000 + 100 * (settings.sites?.length ?? 0),
  });
  for (const method of METHODS) {
    if (method !== 'CONNECT' && !app.supportedMethods.includes(method)) app.addHttpMethod(method);
  }

  const own: Internal = { [internal]: { log, monitor, routed } };
  await app.register(hoistway, { ...settings, ...own });
  await app.ready();
  return app;
}
