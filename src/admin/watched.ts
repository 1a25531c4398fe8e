import type { CoreSettings } from '../settings/core.js';
import type { Activity } from './activity.js';

/** The running proxy, as the admin port sees it. */
export interface Watched {
  settings: CoreSettings;
  activity: Activity;
  isReady: () => boolean;
}
