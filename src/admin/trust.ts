/** Which entries of `move.trust` still match a script. Trust ends with any change, and the page then gains less. */
import { LRUCache } from 'lru-cache';
import type { ScriptReport } from '../rewrite/report.js';

export class TrustWatch {
  private hasSeenPage = false;
  /** By hash: the path of the file that had it, and whether that file still does. */
  private readonly seen = new LRUCache<string, { path: string | undefined; holds: boolean }>({
    max: 500,
  });

  add(scripts: ScriptReport[]): void {
    this.hasSeenPage ||= scripts.length > 0 && scripts.every(({ reason }) => reason !== 'pending');
    for (const { url, bytes, trusted } of scripts) {
      const path = url?.split('?', 1)[0];
      if (trusted) this.seen.set(trusted, { path, holds: true });
      else if (path && bytes !== undefined)
        for (const known of this.seen.values()) known.holds &&= known.path !== path;
    }
  }

  warnings(hashes: string[]): string[] {
    return hashes.flatMap((hash) => {
      const known = this.seen.peek(hash);
      if (known && !known.holds)
        return `The trust in ${known.path} has ended, since the file has changed. Run hoistway tune again.`;
      if (known || !this.hasSeenPage) return [];
      return `No page so far has had the trusted script ${hash}. If its file has changed, its trust has ended: run hoistway tune again.`;
    });
  }
}
