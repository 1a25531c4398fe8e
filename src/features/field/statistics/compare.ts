/** Whether two sides differ by more than chance. */

import { Distribution } from './distribution.js';

/** Of each side. With fewer, nothing is claimed. */
export const minViews = 100;

/** For 99.5%. Seven things are compared, so equal sides give some false claim in about 3% of cases. */
const z = 2.807;

/** Hoistway's figure less the origin's. Less is better in each. */
export interface Difference {
  low: number;
  high: number;
  verdict: 'better' | 'worse' | 'unclear';
}

function between(low: number, high: number): Difference {
  return { low, high, verdict: high < 0 ? 'better' : low > 0 ? 'worse' : 'unclear' };
}

/**
 * Of the 75th percentiles. Each side's interval is from its own order statistics, which assumes no
 * shape, and the two are joined by the method of variance estimates recovery (Zou and Donner, 2008).
 */
export function compareQuartiles(own: Distribution, origin: Distribution): Difference | undefined {
  if (Math.min(own.total, origin.total) < minViews) return undefined;
  const [a, b] = [own, origin].map((side) => {
    const reach = z * Math.sqrt((0.75 * 0.25) / side.total);
    const value = side.quantile(0.75);
    // Within a bin nothing is known, and many views may have the very same value.
    const least = 0.01 * value;
    return {
      value,
      below: Math.max(least, value - side.quantile(0.75 - reach)),
      above: Math.max(least, side.quantile(0.75 + reach) - value),
    };
  });
  const difference = a!.value - b!.value;
  return between(
    difference - Math.hypot(a!.below, b!.above),
    difference + Math.hypot(a!.above, b!.below),
  );
}

export interface Share {
  count: number;
  total: number;
}

/** From Wilson's interval for each (Newcombe, 1998), which holds for rare events too. */
export function compareShares(own: Share, origin: Share): Difference | undefined {
  if (Math.min(own.total, origin.total) < minViews) return undefined;
  const [a, b] = [own, origin].map(({ count, total }) => {
    const value = count / total;
    const middle = (count + z ** 2 / 2) / (total + z ** 2);
    const reach = (z * Math.sqrt(count * (1 - value) + z ** 2 / 4)) / (total + z ** 2);
    return { value, below: value - middle + reach, above: middle + reach - value };
  });
  const difference = a!.value - b!.value;
  return between(
    difference - Math.hypot(a!.below, b!.above),
    difference + Math.hypot(a!.above, b!.below),
  );
}
