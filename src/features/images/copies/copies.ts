/** What was made of each picture, by its content: a copy, or the reason why there is none. */
import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { BaseLogger } from 'pino';
import { type ImageReason, imageReasons, type CopyResult, type CopyRequest } from '../order.js';
import type { ImageSettings } from '../settings.js';
import { Folder } from './folder.js';

const retryMs = 600_000;

export function keyOf(bytes: Buffer, { format, width }: CopyRequest): string {
  return `${createHash('sha256').update(bytes).digest('hex').slice(0, 40)}-${width ?? 'full'}.${format}`;
}

export class Copies {
  readonly inMemory: LRUCache<string, Buffer>;
  /** Kept apart from the copies, so that new copies cannot evict these and cause another attempt. */
  private readonly refusals = new LRUCache<string, ImageReason>({ max: 50_000 });
  private readonly folder: Folder | undefined;

  constructor({ maxBytes, folder, folderBytes }: ImageSettings, log: Pick<BaseLogger, 'warn'>) {
    this.inMemory = new LRUCache({
      maxSize: maxBytes,
      sizeCalculation: ({ length }) => length + 256,
    });
    this.folder = folder === undefined ? undefined : new Folder(folder, folderBytes, log);
  }

  async get(key: string): Promise<CopyResult | undefined> {
    const known = this.inMemory.get(key) ?? this.refusals.get(key);
    const stored = known ? undefined : await this.folder?.read(key);
    if (!stored) return known;
    const text = stored.toString('latin1', 0, 32);
    const made = Object.hasOwn(imageReasons, text) ? (text as ImageReason) : stored;
    this.hold(key, made);
    return made;
  }

  async set(key: string, made: CopyResult): Promise<void> {
    this.hold(key, made);
    // Neither goes to disk: `failed` depends on the moment, and `too-large` on the settings.
    if (made !== 'failed' && made !== 'too-large') await this.folder?.write(key, Buffer.from(made));
  }

  private hold(key: string, made: CopyResult): void {
    if (typeof made === 'string')
      this.refusals.set(key, made, { ttl: made === 'failed' ? retryMs : 0 });
    // A copy that does not fit in memory would be made again for each visitor.
    else if (!this.inMemory.set(key, made).has(key) && !this.folder)
      this.refusals.set(key, 'too-large');
  }
}
