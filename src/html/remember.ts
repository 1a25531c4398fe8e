const [maxBytes, maxLength] = [1024 * 1024, 1024];

/**
 * A map of a bounded size. When it is full, it forgets only what has not been asked for since the
 * last time. That makes a lookup cheaper than the order that an LRU cache keeps.
 */
export class Recent<Entry extends { key: string | number; weight: number }> {
  private newer = new Map<Entry['key'], Entry>();
  private older = new Map<Entry['key'], Entry>();
  private weight = 0;

  /** It holds up to twice this weight. */
  constructor(private readonly maxWeight: number) {}

  get(key: Entry['key']): Entry | undefined {
    const entry = this.newer.get(key);
    if (entry) return entry;
    const old = this.older.get(key);
    return old && this.add(old);
  }

  add(entry: Entry): Entry {
    if (this.weight >= this.maxWeight)
      [this.newer, this.older, this.weight] = [new Map<Entry['key'], Entry>(), this.newer, 0];
    this.weight += entry.weight;
    this.newer.set(entry.key, entry);
    return entry;
  }
}

/** Remembers a pure function of a short piece of a page, as the same come on page after page. */
export function remembered<Result>(compute: (text: string) => Result): (text: string) => Result {
  const known = new Recent<{ key: string; weight: number; result: Result }>(maxBytes);
  return (text) => {
    if (text.length > maxLength) return compute(text);
    const entry = known.get(text);
    if (entry) return entry.result;
    // A slice of the page would keep all of it alive.
    const key = structuredClone(text);
    return known.add({ key, weight: 200 + 2 * key.length, result: compute(key) }).result;
  };
}

/** V8 keeps one copy of each property key, so two such strings compare without being read. */
export const interned = (name: string): string => Object.keys({ [name]: 0 })[0]!;
