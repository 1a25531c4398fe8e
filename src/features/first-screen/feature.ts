/** Learns from visitors' browsers what a page's first screen shows, and gives that the link first. */
import type { Feature } from '../../proxy/feature.js';
import { settings } from './settings.js';

export const firstScreen = {
  settings,
  running: () => import('./running.js'),
  lasting: () => import('./lasting.js'),
  answersAs: 'first-screen',
  needsRoot: 'firstScreen.enabled',
} satisfies Feature;
