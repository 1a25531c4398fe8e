/** Stores the origin's pages, and purges them when it sees the site change. */
import type { Feature } from '../../proxy/feature.js';
import { settings } from './settings.js';

export const pageCache = {
  settings,
  running: () => import('./running.js'),
  column: { heading: 'Page cache hit rate', label: 'Hit rate' },
  purgesBy: ['page', 'host'],
} satisfies Feature;
