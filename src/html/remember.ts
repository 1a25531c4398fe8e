const [maxEntries, maxLength] = [8192, 1024];

/** Remembers a pure function of a short piece of a page, as the same come on page after page. */
export function remembered<Result>(compute: (text: string) => Result): (text: string) => Result {
  const known = new Map<string, Result>();
  return (text) => {
    let result = known.get(text);
    if (result !== undefined) return result;
    if (text.length > maxLength) return compute(text);
    // A slice of the page would keep all of it alive.
    const own = structuredClone(text);
    if (known.size >= maxEntries) known.clear();
    known.set(own, (result = compute(own)));
    return result;
  };
}

/** Computes the result for each key once. With a WeakMap, a result lasts only as long as its key. */
export function memoized<Key, Result>(
  compute: (key: Key) => Result,
  known: { get(key: Key): Result | undefined; set(key: Key, result: Result): void } = new Map(),
): (key: Key) => Result {
  return (key) => {
    let result = known.get(key);
    if (result === undefined) known.set(key, (result = compute(key)));
    return result;
  };
}
