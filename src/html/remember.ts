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
