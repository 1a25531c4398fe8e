import type { Settings } from '../config/schema.js';
import type { Activity } from './activity.js';

/** The running proxy, as the admin port sees it. */
export interface Watched {
  settings: Settings;
  activity: Activity;
  isReady: () => boolean;
}
