/** Has browsers fetch a link's page while the pointer rests on it, and answers them from the page cache alone. */
import type { Feature } from '../../proxy/feature.js';
import { settings } from './settings.js';

export const prefetch = {
  settings,
  // No other feature may send one of its requests on to the origin.
  order: -1,
  running: () => import('./running.js'),
  pass: () => import('./pass.js'),
  answersAs: 'prefetch',
} satisfies Feature;
