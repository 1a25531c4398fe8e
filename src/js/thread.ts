import { runOnThread } from '../threads/pool.js';
import type { Facts, Unread } from './facts.js';
import type { Kind } from './read.js';

/** Enough for a minified jQuery, and read in a fraction of a second. */
const maxShort = 100_000;

/** Rejects where the thread fails or is too slow. That says nothing of the script: do not cache it. */
export function readOnThread(source: string, kind: Kind): Promise<Facts | Unread> {
  return runOnThread<Facts | Unread>({
    module: new URL('./read.js', import.meta.url).href,
    name: 'readScript',
    args: [source, kind],
    lane: source.length > maxShort ? 'long' : 'short',
    bytes: source.length,
    deadlineMs: 20_000,
    outOf: { memory: 'script-too-large' },
  });
}
