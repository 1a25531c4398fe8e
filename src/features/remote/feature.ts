/** Reads sheets and scripts on other hosts, and serves the font services' fonts from the site. */
import type { Feature } from '../../proxy/feature.js';
import { settings } from './settings.js';

export const remote = {
  settings,
  running: () => import('./running.js'),
  pass: () => import('./pass.js'),
  lasting: () => import('./lasting.js'),
  answersAs: 'font',
  needsRoot: 'remote.fonts',
} satisfies Feature;
