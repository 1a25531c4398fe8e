import { remembered } from '../remember.js';

const SLOTS = 1024;

/** Maps the names in pages to what they mean. A name met before is mostly found without copying or hashing it. */
export class NameTable<Meaning> {
  private readonly entryOf;
  private readonly recent = new Array<{ raw: string; meaning: Meaning } | undefined>(SLOTS);

  constructor(learn: (raw: string) => Meaning) {
    this.entryOf = remembered((raw) => ({ raw, meaning: learn(raw) }));
  }

  get(source: string, start: number, end: number): Meaning {
    const length = end - start;
    const slot = (source.charCodeAt(start) * 31 + source.charCodeAt(end - 1) * 7 + length) % SLOTS;
    let entry = this.recent[slot];
    if (entry?.raw.length === length) {
      let index = 0;
      while (index < length && entry.raw.charCodeAt(index) === source.charCodeAt(start + index))
        index++;
      if (index === length) return entry.meaning;
    }
    entry = this.entryOf(source.slice(start, end));
    // A name too long to be remembered is a slice of its page, and would keep that alive.
    if (length < 100) this.recent[slot] = entry;
    return entry.meaning;
  }
}
