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
  /** Pages in a row that the stencil did not fit. */
  misfits: number;
}

const maxBytes = 8 * 1024 * 1024;
/** Pages that differ in more than nonces are likely to go on doing so. */
const hopelessMs = 60_000;
/** One may be chance, such as a nonce without a digit. More mean that the page was edited. */
const maxMisfits = 2;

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
      const sheets = entry.stencil ? [] : await entry.basis.sheets(load);
      entry.stencil ??= cutStencil(entry.model, entry.finished, sheets, bytes);
      const finished = entry.stencil?.(bytes);
      entry.misfits = finished ? 0 : entry.misfits + 1;
      if (finished) return finished;
      if (!entry.stencil) this.entries.set(key, 'hopeless', { ttl: hopelessMs });
      if (!entry.stencil || entry.misfits <= maxMisfits) return finish(load);
    }

    const basis = new Basis(this.neighbours);
    const finished = await finish(basis.recording(load));
    if (!finished.rewrite.pending)
      this.entries.set(key, { model: document, finished, basis, misfits: 0 });
    return finished;
  }
}
