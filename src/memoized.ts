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
