import { runOnThread } from '../threads/pool.js';
import type { Facts, Unread } from './facts.js';
import type { Kind } from './read.js';

/** Enough for a minified jQuery, and read in a fraction of a second. */
const maxShort = 100_000;

/** Rejects where the thread fails or is too slow. That says nothing of the scripts: do not cache it. */
export function readOnThread(scripts: [source: string, kind: Kind][]): Promise<(Facts | Unread)[]> {
  const bytes = scripts.reduce((sum, [source]) => sum + source.length, 0);
  return runOnThread<(Facts | Unread)[]>({
    module: new URL('./read.js', import.meta.url).href,
    name: 'readScripts',
    args: [scripts],
    lane: bytes > maxShort ? 'long' : 'short',
    bytes,
    deadlineMs: 20_000,
    outOf: { memory: scripts.map(() => 'script-too-large') },
  });
}
