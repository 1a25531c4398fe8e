import { hasHost, withoutPort } from './sites.js';

interface Listed<Value> {
  pattern: string;
  value: Value;
  order: number;
}

/**
 * Finds the patterns that match a host without trying each. A pattern is filed under its text before
 * the first `*` and after the last, and thousands of patterns have only a few lengths of those.
 */
export class HostIndex<Value> {
  private readonly byEnds = new Map<string, Listed<Value>[]>();
  private readonly lengths = new Map<string, [start: number, end: number]>();
  private size = 0;

  add(patterns: string[], value: Value): void {
    for (const pattern of patterns) {
      const [start = '', ...rest] = pattern.split('*');
      const end = rest.at(-1);
      if (end !== undefined)
        this.lengths.set(`${start.length} ${end.length}`, [start.length, end.length]);
      const key = end === undefined ? pattern : `${start}*${end}`;
      if (!this.byEnds.has(key)) this.byEnds.set(key, []);
      this.byEnds.get(key)!.push({ pattern, value, order: this.size++ });
    }
  }

  /** The values of the patterns that match, in the order in which they were added. */
  matching(host: string): Value[] {
    const lower = host.toLowerCase();
    const found = new Set<Listed<Value>>();
    const tryKey = (key: string): void => {
      for (const one of this.byEnds.get(key) ?? [])
        if (hasHost([one.pattern], host)) found.add(one);
    };
    for (const text of new Set([withoutPort(lower), lower])) {
      tryKey(text);
      for (const [start, end] of this.lengths.values())
        if (start + end <= text.length)
          tryKey(`${text.slice(0, start)}*${text.slice(text.length - end)}`);
    }
    return [...found].sort((a, b) => a.order - b.order).map(({ value }) => value);
  }
}
