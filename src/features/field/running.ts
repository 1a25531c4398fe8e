import type { Findings } from '../../display/findings.js';
import type { Markup } from '../../display/markup.js';
import type { Answer } from '../../proxy/answer.js';
import { Receiver, type Refused } from '../../proxy/beacons/receiver.js';
import type { Metrics, Running } from '../../proxy/feature.js';
import type { Services } from '../../proxy/services.js';
import type { Visit } from '../../proxy/visit.js';
import { settings as remote } from '../remote/settings.js';
import { type View, viewShape } from './beacon.js';
import { fieldPaths } from './lasting.js';
import { FieldMetrics } from './metrics.js';
import { fieldFindings, fieldPanel } from './panel.js';
import { script } from './script.js';
import { settings } from './settings.js';
import { Experiment } from './statistics/experiment.js';

export const start = (): Running => new Field();

class Field implements Running {
  readonly isPanelFirst = true;
  /** By the site's name, from when it first has the feature on. */
  private readonly experiments = new Map<string, Experiment>();
  private readonly series = new FieldMetrics();
  private readonly receiver = new Receiver({
    name: 'field',
    paths: fieldPaths,
    script,
    shape: viewShape,
    maxBytes: 512,
    hear: ({ services }, view) => this.hear(services.name, view),
  });

  onSites(sites: Services[]): void {
    const names = new Set(sites.map(({ name }) => name));
    for (const name of this.experiments.keys()) {
      if (names.has(name)) continue;
      this.experiments.delete(name);
      this.series.close(name);
    }
    for (const { name, log, settings: all } of sites) {
      const { enabled, holdback } = settings.of(all);
      if (enabled && holdback > 0 && remote.of(all).enabled && remote.of(all).fonts)
        log.warn({ site: name }, "held-back views get the origin's links to font services");
      if (!enabled || this.experiments.has(name)) continue;
      this.experiments.set(name, new Experiment());
      this.series.open(name);
    }
  }

  onVisit(visit: Visit): Visit | undefined {
    const { holdback } = settings.of(visit.services.settings);
    return Math.random() < holdback ? { ...visit, isHeldBack: true } : undefined;
  }

  route(visit: Visit): Promise<Answer> | undefined {
    return this.receiver.route(visit);
  }

  metrics(metrics: Metrics): void {
    for (const metric of this.series.all) metrics.add(metric);
  }

  findings({ name }: Services): Findings | undefined {
    const experiment = this.experiments.get(name);
    return experiment && fieldFindings(experiment);
  }

  panel({ name }: Services): Markup | undefined {
    const experiment = this.experiments.get(name);
    return experiment && fieldPanel(experiment);
  }

  /** Counts a beacon, or why it was refused. */
  hear(site: string, view: View | Refused): void {
    // A reload may have taken its site away.
    const experiment = this.experiments.get(site);
    if (experiment) this.series.add(site, view);
    if (typeof view === 'object') experiment?.add(view);
  }
}
