/** One site's views since the start, by side. */
import { type View, type Vital, vitals } from '../beacon.js';
import { compareQuartiles, compareShares, type Difference, type Share } from './compare.js';
import { Distribution } from './distribution.js';

export const faults = { errors: 'Views with a script error', failed: 'Views with a failed file' };
export type Fault = keyof typeof faults;

export const vitalNames = Object.keys(vitals) as Vital[];
export const faultNames = Object.keys(faults) as Fault[];

export class Sample {
  views = 0;
  readonly vitals = Object.fromEntries(
    vitalNames.map((name) => [name, new Distribution(name === 'cls' ? 0.001 : 1)]),
  ) as Record<Vital, Distribution>;
  readonly faults: Record<Fault, Share> = {
    errors: { count: 0, total: 0 },
    failed: { count: 0, total: 0 },
  };
}

export class Experiment {
  readonly hoistway = new Sample();
  readonly origin = new Sample();

  add(view: View): void {
    const sample = this[view.side];
    sample.views++;
    for (const name of vitalNames)
      if (view[name] !== undefined) sample.vitals[name].add(view[name]);
    for (const name of faultNames.filter((one) => view[one] !== undefined)) {
      sample.faults[name].total++;
      if (view[name]) sample.faults[name].count++;
    }
  }

  compare(name: Vital | Fault): Difference | undefined {
    const { hoistway, origin } = this;
    if (name === 'errors' || name === 'failed')
      return compareShares(hoistway.faults[name], origin.faults[name]);
    return compareQuartiles(hoistway.vitals[name], origin.vitals[name]);
  }
}
