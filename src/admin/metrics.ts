/** Dashboards and alerts depend on these names and labels, so a released one never changes. */
import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';
import type { AssetCache } from '../assets/cache.js';
import type { Metrics, Reading, Running } from '../proxy/feature.js';
import type { Totals } from './totals.js';
import { version } from './version.js';
import type { Watched } from './watched.js';

/** No label's values come from a visitor or a page. */
type Labels = Record<string, string>;

/** Returns the function that gives all metrics as text. */
export function createMetrics(watched: Watched): () => Promise<string> {
  const registry = new Registry();
  const metrics = metricsIn(registry, watched);
  defineOwn(metrics, watched);
  collectDefaultMetrics({ register: registry });

  const defined = new Set<Running>();
  return () => {
    // A reload may have started another feature.
    for (const feature of watched.activity.running) {
      if (!defined.has(feature)) feature.metrics?.(metrics);
      defined.add(feature);
    }
    return registry.metrics();
  };
}

function metricsIn(registry: Registry, { activity }: Watched): Metrics {
  /** The metrics that it defines are read once for each item of the list, under that item's labels. */
  const definer =
    <Site>(list: () => Iterable<{ site: Site; labels: Labels }>) =>
    (name: string, help: string, read: (site: Site) => Reading, label?: string): void => {
      const Kind = name.endsWith('_total') ? Counter : Gauge;
      // A metric that declares a label has no series until it is given one.
      const metric: Counter | Gauge = new Kind({
        name: `hoistway_${name}`,
        help,
        labelNames: label ? ['site', label] : ['site'],
        registers: [registry],
        collect() {
          metric.reset();
          for (const { site, labels } of list())
            for (const series of seriesOf(read(site), labels, label)) metric.inc(...series);
        },
      });
    };
  return {
    add: (metric) => registry.registerMetric(metric),
    ofProcess: definer(() => [{ site: undefined, labels: {} }]),
    ofSites: definer(() => activity.sites.values()),
  };
}

function seriesOf(reading: Reading, labels: Labels, label = ''): [Labels, number][] {
  if (typeof reading === 'number') return [[labels, reading]];
  const entries = reading instanceof Map ? [...reading] : Object.entries(reading ?? {});
  return entries.map(([name, value]) => [{ ...labels, [label]: name }, value]);
}

function defineOwn({ add, ofProcess, ofSites }: Metrics, watched: Watched): void {
  const { settings, activity, isReady } = watched;
  const total = (name: string, help: string, key: keyof Omit<Totals, 'add'>, by?: string): void =>
    ofSites(`${name}_total`, help, (site) => activity.sites.get(site.name)!.totals[key], by);
  const eachView = 'once for each page view.';
  total('requests', 'Finished requests.', 'outcomes', 'outcome');
  total('responses', 'Responses by class of status.', 'statuses', 'class');
  total('skips', 'Requests that were not rewritten.', 'skips', 'reason');
  total('sheet_skips', `Stylesheets that a pass left alone, ${eachView}`, 'sheetSkips', 'reason');
  total(
    'script_skips',
    `Scripts that did not move to the gate, ${eachView}`,
    'scriptSkips',
    'reason',
  );
  total('pass_changes', 'Changes made to pages.', 'changes', 'pass');
  total('rewrite_errors', 'Pages sent unchanged because rewriting failed.', 'rewriteErrors');
  total(
    'page_received_bytes',
    'Bodies of buffered pages, as the origin encoded them.',
    'originBytes',
  );
  total('page_sent_bytes', 'Bodies of buffered pages, as encoded for visitors.', 'sentBytes');
  add(activity.originTime);
  add(activity.rewriteTime);

  const ofCache: Metrics['ofProcess'] = (name, ...rest) =>
    ofProcess(`sheet_cache_${name}`, ...rest);
  const size = (): AssetCache['size'] | undefined => activity.cache?.size;
  const lookups = (): Reading => activity.cache?.lookups;
  ofCache('lookups_total', 'Lookups in the cache of sheets and scripts.', lookups, 'result');
  ofCache('purges_total', 'Purges carried out.', () => activity.purges);
  ofCache(
    'entries',
    'Sheets, scripts and remembered failures in the cache.',
    () => size()?.entries,
  );
  ofCache('size_bytes', 'Estimated memory that the cache holds.', () => size()?.bytes);
  ofCache('limit_bytes', 'The setting cache.maxBytes.', () => settings.cache.maxBytes);
  ofProcess('ready', '1, or 0 once stopping.', () => Number(isReady()));
  ofProcess('build_info', 'Always 1.', () => ({ [version]: 1 }), 'version');
}
