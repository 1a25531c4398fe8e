/** Visitors' views for Prometheus. The buckets are the same everywhere, so replicas add up. */
import { Counter, Histogram } from 'prom-client';
import type { Refused } from '../../proxy/beacons/receiver.js';
import { devices, sides, type View, type Vital, vitals } from './beacon.js';
import { faultNames, vitalNames } from './statistics/experiment.js';

const labelNames = ['site', 'side', 'device'];
const paints = [0.1, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1, 1.2, 1.5, 1.8, 2.1, 2.5, 3, 4, 5, 7, 10, 20];
const buckets: Record<Vital, number[]> = {
  ttfb: paints,
  fcp: paints,
  lcp: paints,
  inp: [0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.5, 1, 2],
  cls: [0, 0.01, 0.025, 0.05, 0.1, 0.15, 0.25, 0.5, 1],
};

const results = ['taken', 'invalid', 'limited'];
const labelsOf = (site: string): Record<string, string>[] =>
  sides.flatMap((side) => devices.map((device) => ({ site, side, device })));

const counter = (name: string, help: string, labels = labelNames): Counter =>
  new Counter({ name: `hoistway_field_${name}_total`, help, labelNames: labels, registers: [] });

function histogramOf(vital: Vital): Histogram {
  const name = `hoistway_field_${vital}${vital === 'cls' ? '' : '_seconds'}`;
  const help = `${vitals[vital].name}, for real visitors.`;
  return new Histogram({ name, help, buckets: buckets[vital], labelNames, registers: [] });
}

export class FieldMetrics {
  private readonly histograms = new Map(vitalNames.map((vital) => [vital, histogramOf(vital)]));
  private readonly beacons = counter('beacons', 'Beacons, by what became of them.', [
    'site',
    'result',
  ]);
  private readonly views = counter('views', 'Views whose faults were counted.');
  private readonly faults = {
    errors: counter('error_views', 'Of those, the views with a script error.'),
    failed: counter('failed_file_views', 'Of those, the views with a file that did not load.'),
  };
  readonly all = [
    ...this.histograms.values(),
    this.beacons,
    this.views,
    ...Object.values(this.faults),
  ];

  /** Every series of a site is there from the start, so that no beacon adds one. */
  open(site: string): void {
    for (const result of results) this.beacons.inc({ site, result }, 0);
    for (const labels of labelsOf(site)) {
      for (const histogram of this.histograms.values()) histogram.zero(labels);
      for (const one of [this.views, ...Object.values(this.faults)]) one.inc(labels, 0);
    }
  }

  close(site: string): void {
    for (const result of results) this.beacons.remove({ site, result });
    for (const labels of labelsOf(site))
      for (const one of this.all) if (one !== this.beacons) one.remove(labels);
  }

  add(site: string, view: View | Refused): void {
    this.beacons.inc({ site, result: typeof view === 'string' ? view : 'taken' });
    if (typeof view === 'string') return;
    const labels = { site, side: view.side, device: view.device };
    for (const [name, histogram] of this.histograms)
      if (view[name] !== undefined)
        histogram.observe(labels, view[name] / (name === 'cls' ? 1 : 1000));
    if (view.errors === undefined) return;
    this.views.inc(labels);
    for (const name of faultNames) if (view[name]) this.faults[name].inc(labels);
  }
}
