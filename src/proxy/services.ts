import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Dispatcher } from 'undici';
import { AssetCache, type Sources } from '../assets/cache.js';
import { OriginFetcher } from '../assets/origin-fetcher.js';
import type { BlockStyle } from '../rewrite/block-styles/block-style.js';
import { loadBlockStyles } from '../rewrite/block-styles/load.js';
import { Pace } from '../http/codings/pace.js';
import type { Settings } from '../config/schema.js';
import { loadHooks } from './hooks/load.js';
import { HookRunner } from './hooks/runner.js';
import type { Hooks } from './hooks/types.js';
import type { Converter } from '../features/images/copies/converter.js';
import type { Remote } from '../features/remote/running.js';
import { features } from '../features/list.js';
import type { Pass } from '../rewrite/plan/pass.js';
import { Credentials } from './credentials.js';
import type { Log } from './exchange.js';
import { RedirectLoops } from './forward/redirect-loop.js';
import { Budget } from './page/budget.js';
import { EarlyHints } from './hints/early-hints.js';
import { Repeats } from './page/repeats.js';

/** What all sites of a process share. It outlasts a reload. */
export interface Common {
  isWebSocket: (request: IncomingMessage) => boolean;
  loops: RedirectLoops;
  cache: AssetCache;
  budget: Budget;
  pace: Pace;
  repeats: Repeats;
  remote: Remote | undefined;
  converter: Converter | undefined;
}

/** What all requests to one configured site share. */
export interface Services extends Common {
  /** Differs wherever the same page might be rewritten differently. */
  id: string;
  settings: Settings;
  origin: Dispatcher;
  sources: Sources;
  credentials: Credentials | undefined;
  blockStyles: BlockStyle[];
  featurePasses: Pass[];
  earlyHints: EarlyHints | undefined;
  hooks: HookRunner | undefined;
}

/** Throws a `HoistwayError` for a faulty file of styles or hooks. */
export async function servicesFor(
  settings: Settings,
  common: Common,
  origin: Dispatcher,
  given: Hooks,
  log: Log,
): Promise<Services> {
  const blockStyles = await loadBlockStyles(settings.blockStyles, (message) => log.warn(message));
  const hooks = await loadHooks(settings.hooks.modules, given);
  const { originCredentials } = settings;
  const remote = settings.remote.enabled ? common.remote : undefined;
  const fetchers = [
    new OriginFetcher(settings, origin),
    ...(remote ? [remote.fetcherFor(settings)] : []),
  ];
  return {
    ...common,
    id: createHash('sha256')
      .update(JSON.stringify([settings, blockStyles]))
      .digest('hex')
      .slice(0, 12),
    settings,
    origin,
    sources: { fetchers, waitMs: settings.cache.waitMs },
    credentials: originCredentials ? new Credentials(originCredentials) : undefined,
    blockStyles,
    featurePasses: await Promise.all(
      features.flatMap((one) =>
        one.pass && one.settings.of(settings).enabled
          ? one.pass().then((loaded) => (loaded as { pass: Pass }).pass)
          : [],
      ),
    ),
    earlyHints: settings.hints.early ? new EarlyHints() : undefined,
    hooks: hooks.length > 0 ? new HookRunner(hooks, settings.hooks.timeoutMs, log) : undefined,
  };
}
