/** What the proxy tells whoever watches it. */
import type { AssetCache } from '../assets/cache.js';
import type { Recorder } from './answer.js';
import type { FeatureState } from './feature.js';
import type { Services } from './services.js';

export interface ProxyState {
  cache: AssetCache;
  features: readonly FeatureState[];
  /** The top level is last. */
  sites: Services[];
}

export interface Monitor {
  /** Called before the first request, and after each reload. */
  watch(state: ProxyState): void;
  record: Recorder;
}
