/** Converts and resizes images, and gives a page's images their size and their turn to load. */
import type { Feature } from '../../proxy/feature.js';
import { settings } from './settings.js';

export const images = {
  settings,
  order: 1,
  running: () => import('./running.js'),
  pass: () => import('./pass/pass.js'),
  lasting: () => import('./lasting.js'),
  answersAs: 'image',
  needsRoot: 'convert.resize',
} satisfies Feature;
