import { LRUCache } from 'lru-cache';

/**
 * Remembers a pure function of a piece of a page, as most inline styles and scripts are the same
 * on every page. The key is the content, so one visitor's text can never stand in for another's.
 */
export function cachedByText<Result extends object>(
  maxChars: number,
  compute: (text: string) => Result,
): (text: string) => Result {
  const results = new LRUCache<string, Result>({
    maxSize: maxChars,
    sizeCalculation: (_, text) => text.length + 256,
  });
  return (text) => {
    let result = results.get(text);
    if (!result) {
      // A slice of a string keeps the whole page alive.
      const own = structuredClone(text);
      results.set(own, (result = compute(own)));
    }
    return result;
  };
}
