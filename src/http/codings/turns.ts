/**
 * Codecs take turns. Each has megabytes of state outside the heap, and Node's thread pool runs only
 * four at a time, so starting more would cost memory and gain nothing.
 */
let free = 4;
const waiting: (() => void)[] = [];

export async function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  if (free > 0) free--;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    return await work();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else free++;
  }
}
