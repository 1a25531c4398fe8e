import type { Settings } from '../config/schema.js';
import type { Neighbours } from '../passes/neighbours.js';
import type { SheetCache } from '../stylesheets/cache.js';
import type { Budget } from './budget.js';
import type { EarlyHints } from './early-hints.js';

/** What all requests to one proxy share. */
export interface Services {
  settings: Settings;
  cache: SheetCache;
  budget: Budget;
  neighbours: Neighbours;
  earlyHints: EarlyHints | undefined;
}
