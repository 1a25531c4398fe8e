import proxyAddr from '@fastify/proxy-addr';
import type { Markup } from '../../display/markup.js';
import { readAtMost } from '../../http/body.js';
import { encodeBody } from '../../http/codings/encode.js';
import type { Coding } from '../../http/codings/negotiate.js';
import { memoized } from '../../memoized.js';
import type { Answer } from '../../proxy/answer.js';
import type { Metrics, Running } from '../../proxy/feature.js';
import type { Services } from '../../proxy/services.js';
import type { Visit } from '../../proxy/visit.js';
import { settings as remote } from '../remote/settings.js';
import { maxBeaconBytes, readBeacon, type Refused, type View } from './beacon.js';
import { beaconAnswer, fieldPaths, scriptAnswer } from './lasting.js';
import { Limiter } from './limiter.js';
import { FieldMetrics } from './metrics.js';
import { fieldPanel } from './panel.js';
import { script } from './script.js';
import { settings } from './settings.js';
import { Experiment } from './statistics/experiment.js';

const readMs = 5000;

export const start = (): Running => new Field();

class Field implements Running {
  readonly isPanelFirst = true;
  /** By the site's name, from when it first has the feature on. */
  private readonly experiments = new Map<string, Experiment>();
  private readonly series = new FieldMetrics();
  private readonly limiter = new Limiter();
  private readonly scriptIn = memoized((coding: Coding) => encodeBody(script, coding));

  onSites(sites: Services[]): void {
    for (const name of this.experiments.keys()) {
      if (sites.some((site) => site.name === name)) continue;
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
    if (visit.path === fieldPaths.beacon) return this.takeBeacon(visit);
    return visit.path === fieldPaths.script ? this.serveScript(visit.codings.best) : undefined;
  }

  metrics(metrics: Metrics): void {
    for (const metric of this.series.all) metrics.add(metric);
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

  private async serveScript(coding: Coding): Promise<Answer> {
    return scriptAnswer(await this.scriptIn(coding), {
      ...(coding !== 'identity' && { 'content-encoding': coding }),
      'cache-control': 'public, max-age=86400',
      vary: 'Accept-Encoding',
    });
  }

  private async takeBeacon(visit: Visit): Promise<Answer> {
    const view = await this.readView(visit);
    this.hear(visit.services.name, view);
    return beaconAnswer(visit, view === 'limited' ? 429 : view === 'invalid' ? 400 : 204);
  }

  private async readView({ exchange, method, services }: Visit): Promise<View | Refused> {
    const { raw } = exchange.request;
    const { 'content-length': length = 0, 'sec-fetch-site': from = 'same-origin' } = raw.headers;
    if (method !== 'POST' || from !== 'same-origin' || Number(length) > maxBeaconBytes)
      return 'invalid';
    if (!this.limiter.takes(proxyAddr(raw, services.trusts) ?? '')) return 'limited';
    const timer = setTimeout(() => raw.destroy(), readMs);
    const body = await readAtMost(raw, maxBeaconBytes).catch(() => '');
    clearTimeout(timer);
    return readBeacon(String(body));
  }
}
