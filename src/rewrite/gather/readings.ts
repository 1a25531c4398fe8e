/** Reads the code that is written in a page. Most is the same on every page, and is read once. */
import { LRUCache } from 'lru-cache';
import { integrityOf } from '../../digest.js';
import type { Facts, Unread } from '../../js/facts.js';
import { type Kind, readScript } from '../../js/read.js';
import { readOnThread } from '../../js/thread.js';
import { cachedByText } from '../plan/text-cache.js';

/** How much of a page is read on the main thread, and what each reading adds to its length. */
const [maxCharsAtOnce, charsPerReading] = [24_000, 100];
/** The most different texts in one page. More would not stay cached, and are left unread. */
const maxTexts = 1000;
const [cacheChars, maxKeptChars] = [1024 * 1024, 128 * 1024];

export type Read = Facts | Unread | 'pending' | 'opaque';
type Reading = { digest: string; read?: Read | Promise<Read> };

const unreadText = (text: string): Reading => ({ digest: integrityOf(text) });
const byText = {
  classic: cachedByText(cacheChars, unreadText),
  module: cachedByText(cacheChars / 2, unreadText),
  handler: cachedByText(cacheChars / 2, unreadText),
};
/** A long text would push all others out, so only its digest is kept. */
const byDigest = new LRUCache<string, Reading>({ max: 8 });

function readingOf(text: string, kind: Kind): Reading {
  if (text.length <= maxKeptChars) return byText[kind](text);
  const fresh = unreadText(text);
  const key = fresh.digest + kind;
  if (!byDigest.has(key)) byDigest.set(key, fresh);
  return byDigest.get(key)!;
}

/** Reads one page's code. What is too much for the main thread goes to a worker, as one job. */
export class Readings {
  private room = maxCharsAtOnce;
  private readonly texts = new Set<string>();
  private batch: { scripts: [string, Kind][]; read: Promise<Read[]> } | undefined;

  of(text: string, kind: Kind): { digest?: string; read: Read | Promise<Read> } {
    if (this.texts.size >= maxTexts && !this.texts.has(integrityOf(text)))
      return { read: 'opaque' };
    const reading = readingOf(text, kind);
    this.texts.add(reading.digest);
    if (!reading.read) {
      this.room -= text.length + charsPerReading;
      // Strings cut from the page would keep all of it alive.
      reading.read =
        this.room >= 0
          ? readScript(structuredClone(text), kind)
          : this.later(text, kind).then((read) => {
              // A thread's failure says nothing of the script, so the next view tries again.
              reading.read = read === 'pending' ? undefined : read;
              return read;
            });
    }
    return { digest: reading.digest, read: reading.read };
  }

  private async later(text: string, kind: Kind): Promise<Read> {
    if (!this.batch) {
      const scripts: [string, Kind][] = [];
      const read = Promise.resolve().then(() => {
        this.batch = undefined;
        return readOnThread(scripts).catch(() => []);
      });
      this.batch = { scripts, read };
    }
    const index = this.batch.scripts.push([text, kind]) - 1;
    return (await this.batch.read)[index] ?? 'pending';
  }
}
