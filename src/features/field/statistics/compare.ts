/** Whether two sides differ by more than chance. */
import type { Distribution } from './distribution.js';

/** With fewer views than this on either side, no difference is claimed. */
export const minViews = 100;

/** For 99.5% confidence. Over the seven comparisons, equal sides get a false claim 3% of the time. */
const z = 2.807;

/** The confidence interval of Hoistway's figure minus the origin's. Lower is always better. */
export interface Difference {
  low: number;
  high: number;
  verdict: 'better' | 'worse' | 'unclear';
}

/** One side's figure, and how far its confidence interval reaches below and above it. */
interface Estimate {
  value: number;
  below: number;
  above: number;
}

/** Joins two intervals by the method of variance estimates recovery (Zou and Donner, 2008). */
function differenceOf(own: Estimate, origin: Estimate): Difference {
  const low = own.value - origin.value - Math.hypot(own.below, origin.above);
  const high = own.value - origin.value + Math.hypot(own.above, origin.below);
  return { low, high, verdict: high < 0 ? 'better' : low > 0 ? 'worse' : 'unclear' };
}

/** Compares the 75th percentiles. Intervals come from order statistics, which assume no shape. */
export function compareQuartiles(own: Distribution, origin: Distribution): Difference | undefined {
  if (Math.min(own.total, origin.total) < minViews) return undefined;
  const [a, b] = [own, origin].map((side) => {
    const reach = z * Math.sqrt((0.75 * 0.25) / side.total);
    const value = side.quantile(0.75);
    // Many views may fall into one bin, so an interval is never narrower than a bin.
    const least = 0.01 * value;
    return {
      value,
      below: Math.max(least, value - side.quantile(0.75 - reach)),
      above: Math.max(least, side.quantile(0.75 + reach) - value),
    };
  });
  return differenceOf(a!, b!);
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
  return differenceOf(a!, b!);
}
