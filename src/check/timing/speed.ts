/** What repeated times of two sides say, noise apart. */

/** The ratios are of the second side's time to the first's. */
export interface Speed {
  verdict: 'faster' | 'same' | 'slower';
  /** The least and the most that any two views give. */
  low: number;
  high: number;
}

/** A smaller change is within the noise between one run and the next. */
const notable = 0.05;

export function speedWithin(low: number, high: number): Speed {
  const middle = Math.sqrt(low * high);
  const isClear = Math.abs(middle - 1) >= notable && (high < 1 || low > 1);
  const [from = 0, to = 0] = [low, high].map((ratio) => Number(ratio.toFixed(3)));
  return { verdict: !isClear ? 'same' : middle < 1 ? 'faster' : 'slower', low: from, high: to };
}

/** A busy machine only ever adds time, so the slowest of three or more views is left out. */
export function speedOf(before: number[], after: number[]): Speed {
  const [a = [], b = []] = [before, after].map((times) =>
    times.toSorted((x, y) => x - y).slice(0, Math.max(2, times.length - 1)),
  );
  return speedWithin(b[0]! / a.at(-1)!, b.at(-1)! / a[0]!);
}

/** Whether more views would be unlikely to change the verdict. */
export function isSettled({ low, high }: Speed): boolean {
  const isNear = (ratio: number): boolean => Math.abs(ratio - 1) < notable;
  return high - low < 0.1 && isNear(low) === isNear(high);
}

/** One paint on two sides, each at its soonest, in milliseconds. */
export interface Paint {
  before: number;
  after: number;
  speed: Speed;
}

/** A few frames, which is how far the soonest of several views varies. */
const notableMs = 50;

/** One slow view of the first side widens the range, and must not excuse a second that is always behind. */
export function paintsLater({ before, after, speed }: Paint): boolean {
  return speed.verdict === 'slower' || after - before >= Math.max(notable * before, notableMs);
}
