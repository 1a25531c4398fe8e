/** Copies on disk. Any error there counts as a cache miss. */
import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { BaseLogger } from 'pino';

/** A file is named by its key, and holds the SHA-256 of its content, then that content. */
const version = 'v1';
const [checksumBytes, blockBytes] = [32, 4096];
const ownName = /^[\da-f]{40}-\w+\.\w+(\.[\da-f-]{36})?$/;

const checksumOf = (content: Buffer): Buffer => createHash('sha256').update(content).digest();

export class Folder {
  private readonly path: string;
  private readonly sizes: LRUCache<string, true>;
  private warnedAt = 0;
  /** Settles once the files of earlier runs count towards the limit. */
  readonly counted: Promise<void>;

  constructor(
    path: string,
    maxBytes: number,
    private readonly log: Pick<BaseLogger, 'warn'>,
  ) {
    this.path = join(path, version);
    this.sizes = new LRUCache({
      maxSize: maxBytes,
      dispose: (_present, name, reason) => {
        if (reason === 'evict') rm(join(this.path, name)).catch(() => undefined);
      },
    });
    this.counted = this.count().catch(() => undefined);
  }

  async read(key: string): Promise<Buffer | undefined> {
    const file = await readFile(join(this.path, key)).catch(() => undefined);
    const content = file?.subarray(checksumBytes);
    if (!content || !checksumOf(content).equals(file!.subarray(0, checksumBytes))) return undefined;
    this.note(key, content.length);
    return content;
  }

  async write(key: string, content: Buffer): Promise<void> {
    if (content.length + blockBytes > this.sizes.maxSize) return;
    const partial = join(this.path, `${key}.${randomUUID()}`);
    try {
      await mkdir(this.path, { recursive: true });
      await writeFile(partial, [checksumOf(content), content]);
      await rename(partial, join(this.path, key));
      this.note(key, content.length);
    } catch (error) {
      await rm(partial).catch(() => undefined);
      if (Date.now() - this.warnedAt < 600_000) return;
      this.warnedAt = Date.now();
      const cause = (error as Error).message;
      this.log.warn({ cause }, 'convert.folder cannot be written, so copies stay in memory');
    }
  }

  private note(name: string, bytes: number): void {
    this.sizes.set(name, true, { size: bytes + blockBytes });
  }

  private async count(): Promise<void> {
    const files = [];
    for (const name of await readdir(this.path)) {
      const about =
        ownName.test(name) && (await stat(join(this.path, name)).catch(() => undefined));
      if (about) files.push({ name, size: about.size, at: about.mtimeMs });
    }
    for (const { name, size } of files.sort((a, b) => a.at - b.at)) this.note(name, size);
  }
}
