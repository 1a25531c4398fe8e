import type { IncomingMessage } from 'node:http';
import type { BaseLogger } from 'pino';
import type { Dispatcher } from 'undici';
import type { AssetCache, Sources } from '../assets/cache.js';
import type { Fetcher } from '../assets/fetch.js';
import { OriginFetcher } from '../assets/origin-fetcher.js';
import { digestOf } from '../digest.js';
import type { Pace } from '../http/codings/pace.js';
import type { BlockStyle } from '../rewrite/block-styles/block-style.js';
import type { Pass } from '../rewrite/plan/pass.js';
import type { SiteSettings } from '../rewrite/settings.js';
import { defaultSite } from '../settings/sites.js';
import type { Recorder } from './answer.js';
import { Credentials } from './credentials.js';
import type { Trust } from './forward/address.js';
import type { RedirectLoops } from './forward/redirect-loop.js';
import { EarlyHints } from './hints/early-hints.js';
import { HookRunner } from './hooks/runner.js';
import type { NamedHooks } from './hooks/types.js';
import type { Budget } from './page/budget.js';
import type { RepeatedPages } from './page/repeated-pages.js';

export type Log = Pick<BaseLogger, 'debug' | 'info' | 'warn' | 'error'>;

/** What all sites of a process share. It outlasts a reload. */
export type ProcessServices = Readonly<{
  log: Log;
  record: Recorder | undefined;
  isWebSocket: (request: IncomingMessage) => boolean;
  loops: RedirectLoops;
  cache: AssetCache;
  budget: Budget;
  pace: Pace;
  repeatedPages: RepeatedPages;
}>;

/** What one configured site is given, from its settings and by the features that it has on. */
type Given = Readonly<{
  /** Empty for the top level, which takes any host. */
  hosts: string[];
  settings: SiteSettings;
  origin: Dispatcher;
  trusts: Trust;
  featurePasses: Pass[];
  featureFetchers: Fetcher[];
}>;

/** What all requests to one configured site share, until the next reload. */
export interface Services extends ProcessServices, Given {
  readonly name: string;
  /** Differs wherever the same page might be rewritten differently. */
  readonly id: string;
  readonly sources: Sources;
  readonly credentials: Credentials | undefined;
  readonly blockStyles: BlockStyle[];
  readonly earlyHints: EarlyHints | undefined;
  readonly hooks: HookRunner | undefined;
}

/** `previous` has the sites before a reload, by name. */
export function servicesFor(
  given: ProcessServices & Given,
  { blockStyles, hooks }: { blockStyles: BlockStyle[]; hooks: NamedHooks[] },
  previous: ReadonlyMap<string, Services>,
): Services {
  const { settings, origin, log } = given;
  const { originCredentials, hints, cache } = settings;
  const name = given.hosts[0] ?? defaultSite;
  const id = digestOf(JSON.stringify([settings, blockStyles])).slice(0, 12);
  const unchanged = previous.get(name)?.id === id ? previous.get(name) : undefined;
  const fetchers = [new OriginFetcher(settings, origin), ...given.featureFetchers];
  return {
    ...given,
    name,
    id,
    sources: { fetchers, waitMs: cache.waitMs },
    credentials: originCredentials ? new Credentials(originCredentials) : undefined,
    blockStyles,
    earlyHints: unchanged?.earlyHints ?? (hints.early ? new EarlyHints() : undefined),
    hooks: hooks.length > 0 ? new HookRunner(hooks, settings.hooks.timeoutMs, log) : undefined,
  };
}
