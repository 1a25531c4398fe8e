import type { FastifyInstance } from 'fastify';
import type { IncomingMessage } from 'node:http';
import type { Dispatcher } from 'undici';
import { AssetCache, type Sources } from '../assets/cache.js';
import { OriginFetcher } from '../assets/origin-fetcher.js';
import type { BlockStyle } from '../block-styles/block-style.js';
import { loadBlockStyles } from '../block-styles/load.js';
import { Pace } from '../codings/pace.js';
import type { Settings } from '../config/schema.js';
import { loadHooks } from '../hooks/load.js';
import { HookRunner } from '../hooks/runner.js';
import type { Hooks } from '../hooks/types.js';
import type { Converter } from '../images/converter.js';
import type { Remote } from '../remote/remote.js';
import { Credentials } from './credentials.js';
import type { Log } from './exchange.js';
import { connectOrigin } from './forward/origin.js';
import { RedirectLoops } from './forward/redirect-loop.js';
import { acceptWebSockets } from './forward/websocket.js';
import { Budget } from './page/budget.js';
import { EarlyHints } from './page/early-hints.js';
import { Repeats } from './page/repeats.js';

/** What all requests to one proxy share. */
export interface Services {
  settings: Settings;
  origin: Dispatcher;
  isWebSocket: (request: IncomingMessage) => boolean;
  loops: RedirectLoops;
  cache: AssetCache;
  sources: Sources;
  remote: Remote | undefined;
  credentials: Credentials | undefined;
  budget: Budget;
  pace: Pace;
  repeats: Repeats;
  blockStyles: BlockStyle[];
  earlyHints: EarlyHints | undefined;
  hooks: HookRunner | undefined;
  converter: Converter | undefined;
}

async function openConverter(
  settings: Settings['convert'],
  log: Log,
): Promise<Converter | undefined> {
  if (!settings.enabled || (settings.formats.length === 0 && !settings.resize)) return undefined;
  const converter = new (await import('../images/converter.js')).Converter(settings, log);
  await converter.requireEncoder();
  return converter;
}

/** Throws a `HoistwayError` for a faulty file of styles or hooks, or without sharp. */
export async function startServices(
  app: FastifyInstance,
  settings: Settings,
  given: Hooks,
  log: Log,
): Promise<Services> {
  const blockStyles = await loadBlockStyles(settings.blockStyles, (message) => log.warn(message));
  const hooks = await loadHooks(settings.hooks.modules, given);
  const converter = await openConverter(settings.convert, log);
  const origin = await connectOrigin(settings);
  const remote = settings.remote.enabled
    ? new (await import('../remote/remote.js')).Remote(log)
    : undefined;
  const fetchers = [
    new OriginFetcher(settings, origin),
    ...(remote ? [remote.fetcherFor(settings)] : []),
  ];
  const { originCredentials } = settings;
  return {
    settings,
    origin,
    isWebSocket: acceptWebSockets(app),
    loops: new RedirectLoops(log),
    cache: new AssetCache(settings, log),
    sources: { fetchers, waitMs: settings.cache.waitMs },
    remote,
    credentials: originCredentials ? new Credentials(originCredentials) : undefined,
    budget: new Budget(settings),
    pace: new Pace(),
    repeats: new Repeats(),
    blockStyles,
    converter,
    earlyHints: settings.hints.early ? new EarlyHints() : undefined,
    hooks: hooks.length > 0 ? new HookRunner(hooks, settings.hooks.timeoutMs, log) : undefined,
  };
}
