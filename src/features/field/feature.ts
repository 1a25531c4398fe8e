/** Measures real visitors' views, and compares them with a few that get the origin's page. */
import type { Feature } from '../../proxy/feature.js';
import { settings } from './settings.js';

export const field = {
  settings,
  running: () => import('./running.js'),
  pass: () => import('./pass.js'),
  lasting: () => import('./lasting.js'),
  answersAs: 'field',
  needsAdmin: true,
} satisfies Feature;
