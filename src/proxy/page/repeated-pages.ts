/**
 * Recognises the pages that the origin sends again and again. The origin is still asked every time,
 * and only the very same bytes count.
 */
import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { Sightings } from '../../sightings.js';
import { type FinishedPage, FinishedPages } from './finished-pages.js';

const maxBytes = 16 * 1024 * 1024;

interface RepeatedPage {
  finished: FinishedPages;
  keep(key: string, page: FinishedPage): void;
}

export class RepeatedPages {
  private readonly seen = new Sightings();
  private readonly pages = new LRUCache<string, { bytes: Buffer; finished: FinishedPages }>({
    maxSize: maxBytes,
    maxEntrySize: maxBytes / 8,
    sizeCalculation: ({ bytes, finished }, name) => name.length + bytes.length + finished.weight,
  });

  /** Undefined at the first sight of these bytes. `context` is all else of the page that its rewrite reads. */
  find(bytes: Buffer, context: () => string): RepeatedPage | undefined {
    const checksum = crc32(bytes);
    if (this.seen.isFirst(checksum)) return undefined;
    const name = `${checksum} ${context()}`;
    const known = this.pages.get(name);
    const finished = known?.bytes.equals(bytes) ? known.finished : new FinishedPages();
    const keep = (key: string, page: FinishedPage): void =>
      void this.pages.set(name, { bytes, finished: finished.set(key, page) });
    return { finished, keep };
  }
}
