/** Values in bins that are each 1% wider than the last, so that any number of them takes the same memory. */

const step = Math.log(1.01);
const bins = 1120;

export class Distribution {
  private readonly counts = new Float64Array(bins);
  total = 0;

  /** Values below `unit` count as zero. */
  constructor(private readonly unit: number) {}

  add(value: number): void {
    this.counts[this.binOf(value)]!++;
    this.total++;
  }

  /** The value that this share of them do not exceed. */
  quantile(share: number): number {
    let left = Math.min(1, Math.max(0, share)) * this.total;
    for (const [bin, count] of this.counts.entries()) {
      if (count > 0 && left <= count)
        return bin === 0 ? 0 : this.unit * Math.exp((bin - 1 + left / count) * step);
      left -= count;
    }
    return 0;
  }

  shareUpTo(value: number): number {
    return (
      this.counts.subarray(0, this.binOf(value) + 1).reduce((sum, count) => sum + count, 0) /
      this.total
    );
  }

  private binOf(value: number): number {
    return value < this.unit
      ? 0
      : Math.min(bins - 1, 1 + Math.floor(Math.log(value / this.unit) / step));
  }
}
