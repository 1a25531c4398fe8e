import type { Settings } from '../config/schema.js';
import type { Neighbours } from '../passes/neighbours.js';
import type { SheetCache } from '../stylesheets/cache.js';
import type { Budget } from './budget.js';
import type { EarlyHints } from './early-hints.js';
import type { NearRepeats } from './near-repeats.js';
import type { Repeats } from './repeats.js';

/** What all requests to one proxy share. */
export interface Services {
  settings: Settings;
  cache: SheetCache;
  budget: Budget;
  neighbours: Neighbours;
  repeats: Repeats;
  nearRepeats: NearRepeats;
  earlyHints: EarlyHints | undefined;
}
