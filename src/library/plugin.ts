import httpProxy from '@fastify/http-proxy';
import type { FastifyInstance } from 'fastify';
import { readOptions } from '../config/options.js';
import type { Options, Settings } from '../config/schema.js';
import { badSetting } from '../errors.js';
import { features } from '../features/all.js';
import { closeIdleSockets } from '../proxy/forward/closing.js';
import { transport } from '../proxy/forward/forward.js';
import type { Hooks } from '../proxy/hooks/types.js';
import type { Monitor } from '../proxy/monitor.js';
import type { Log } from '../proxy/services.js';
import { Router } from '../proxy/sites/router.js';
import { settingsOfSite, type SiteEntry, withValues } from '../settings/sites.js';
import { warn } from './warn.js';

/** The settings, but for those of the command's own server, and hooks as functions. */
export interface HoistwayOptions extends Omit<
  Options,
  'host' | 'port' | 'admin' | 'log' | 'check' | 'field' | 'hooks'
> {
  hooks?: Options['hooks'] & Hooks;
  sites?: ({ hosts: string[] } & Partial<Options>)[];
}

/** The key of what only the command passes. */
export const internal = Symbol('internal');

export interface Internal {
  [internal]?: { log: Log; monitor: Monitor | undefined; routed?: (router: Router) => void };
}

function settingsOf(app: FastifyInstance, options: HoistwayOptions): Settings {
  if (app.initialConfig.http2) {
    throw badSetting("Hoistway needs an HTTP/1.1 server. Remove Fastify's http2 option.");
  }
  const fastifyOptions = { prefix: undefined, logLevel: undefined, logSerializers: undefined };
  const functions = { shouldBuffer: undefined, transform: undefined, finalize: undefined };
  const { settings, warnings } = readOptions({
    ...options,
    ...fastifyOptions,
    hooks: { ...options.hooks, ...functions },
  });
  // The command has told of them already, with their lines in the file.
  for (const warning of internal in options ? [] : warnings) {
    // Fastify's stand-in for a logger has no level, and drops everything.
    if (app.log.level) app.log.warn(warning);
    else warn(warning);
  }
  // URLs under /_hoistway/ are served from the root, which a plugin with a prefix is not asked for.
  if (!app.prefix) return settings;
  const off: Record<string, boolean> = { 'bundle.enabled': false };
  for (const { needsRoot } of features) if (needsRoot) off[needsRoot] = false;
  return {
    ...withValues(settings, off),
    sites: settings.sites?.map((entry) => ({ ...entry, ...off })),
  };
}

function refuseAdminFeatures(top: Settings): void {
  for (const { settings, needsAdmin } of features) {
    const isOn = (entry?: SiteEntry): boolean => settings.of(settingsOfSite(top, entry)).enabled;
    if (!needsAdmin || !(isOn() || top.sites?.some(isOn))) continue;
    throw badSetting(
      `${settings.name}.enabled needs the hoistway command, whose admin port has the results.`,
    );
  }
}

/** Forwards every request that no other route takes. Encapsulated, so it changes no other route. */
export async function hoistway(app: FastifyInstance, options: HoistwayOptions): Promise<void> {
  const { log, monitor, routed } = (options as Internal)[internal] ?? { log: app.log };
  const settings = settingsOf(app, options);
  if (!monitor) refuseAdminFeatures(settings);
  const hooks = options.hooks ?? {};
  const router = new Router(app, settings, { features, hooks, log, monitor });
  await router.load(settings).catch(async (error: unknown) => {
    await router.close();
    throw error;
  });
  routed?.(router);
  closeIdleSockets(app);
  app.addHook('onClose', () => router.close());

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
    undici: transport,
    // The wildcard takes the root too, and leaves the application free to have a route there.
    routes: app.prefix ? ['/', '/*'] : ['/*'],
    httpMethods: app.supportedMethods,
    proxyPayloads: false,
    // The default repeats a GET that was answered 503, as in WordPress's maintenance mode.
    retryMethods: [],
    disableRequestLogging: true,
    // The library normalises URLs and refuses some. The transport sends the real one.
    preRewrite: () => '/',
    handler: (request, reply) => router.handle(request, reply),
  });
}
