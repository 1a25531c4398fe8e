/** The work done for pages that come again and again with fresh nonces. */
import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import type { Neighbours } from '../passes/neighbours.js';
import type { Document } from '../passes/rewrite.js';
import type { SheetLoader } from '../stylesheets/loader.js';
import { Basis } from './basis.js';
import { type Finished, Sightings, weightOf } from './finished.js';
import { cutStencil, type Stencil } from './stencil.js';

interface Entry {
  model: Document;
  finished: Finished;
  basis: Basis;
  stencil?: Stencil;
}

const maxBytes = 8 * 1024 * 1024;
/** Pages that differ in more than nonces are likely to go on doing so. */
const hopelessMs = 60_000;

export class NearRepeats {
  private readonly seen = new Sightings();
  private readonly entries = new LRUCache<string, Entry | 'hopeless'>({
    maxSize: maxBytes,
    // This also bounds the compression that a stencil does on the main thread.
    maxEntrySize: maxBytes / 8,
    sizeCalculation: (entry, key) =>
      key.length + (entry === 'hopeless' ? 256 : weightOf(entry.finished)),
  });

  constructor(private readonly neighbours: Neighbours) {}

  /** `context` is everything besides the bytes and the sheets that `finish` depends on. */
  async reuse(
    document: Document,
    context: string,
    load: SheetLoader,
    finish: (load: SheetLoader) => Promise<Finished>,
  ): Promise<Finished> {
    const { bytes } = document;
    const key = `${bytes.length} ${context}`;
    if (this.seen.isFirst(crc32(key))) return finish(load);
    const entry = this.entries.get(key);
    if (entry === 'hopeless') return finish(load);

    if (entry && (await entry.basis.holds(load))) {
      if (entry.model.bytes.equals(bytes)) return entry.finished;
      const isNew = !entry.stencil;
      const sheets = isNew ? await entry.basis.sheets(load) : [];
      entry.stencil ??= cutStencil(entry.model, entry.finished, sheets, bytes);
      const finished = entry.stencil?.(bytes);
      if (finished) return finished;
      if (isNew) {
        this.entries.set(key, 'hopeless', { ttl: hopelessMs });
        return finish(load);
      }
    }

    const basis = new Basis(this.neighbours);
    const finished = await finish(basis.recording(load));
    if (!finished.rewrite.pending) this.entries.set(key, { model: document, finished, basis });
    return finished;
  }
}
