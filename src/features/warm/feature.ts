/** Fills the page cache in the origin's idle time, before visitors ask. */
import type { Feature } from '../../proxy/feature.js';
import { settings } from './settings.js';

export const warm = { settings, running: () => import('./running.js') } satisfies Feature;
