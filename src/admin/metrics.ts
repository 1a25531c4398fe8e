/** Dashboards and alerts depend on these names and labels, so a released one never changes. */
import { collectDefaultMetrics, Counter, Gauge, type Metric, Registry } from 'prom-client';
import { SiteActivity } from './activity.js';
import { version } from './version.js';
import type { Watched } from './watched.js';

/** No label's values come from a visitor or a page. */
type Series = [labels: Record<string, string>, value: number];

/** A number, or numbers by the values of one label. Undefined while its feature is off. */
type Reading = number | Iterable<[string, number]> | undefined;

export function createRegistry({ settings, activity, isReady }: Watched): Registry {
  const registry = new Registry();

  /** A name that ends in `_total` is a counter's. */
  function define(name: string, help: string, labelNames: string[], read: () => Series[]): void {
    const Kind = name.endsWith('_total') ? Counter : Gauge;
    const collect = (): void => {
      metric.reset();
      for (const [labels, value] of read()) metric.inc(labels, value);
    };
    // With a label to its name, it has no series until it is given one.
    const metric: Counter | Gauge = new Kind({
      name: `hoistway_${name}`,
      help,
      labelNames: ['site', ...labelNames],
      registers: [registry],
      collect,
    });
  }
  function seriesOf(reading: Reading, labels: Series[0], label = ''): Series[] {
    if (typeof reading === 'number') return [[labels, reading]];
    return [...(reading ?? [])].map(([name, value]) => [{ ...labels, [label]: name }, value]);
  }
  const ofProcess = (name: string, help: string, read: () => Reading, label?: string): void =>
    define(name, help, label ? [label] : [], () => seriesOf(read(), {}, label));
  const ofSites = (
    name: string,
    help: string,
    read: (site: SiteActivity) => Reading,
    label?: string,
  ): void =>
    define(name, help, label ? [label] : [], () =>
      [...activity.sites.values()].flatMap((site) => seriesOf(read(site), site.labels, label)),
    );
  const entries = (counts: Record<string, number> | undefined): Reading =>
    counts && Object.entries(counts);

  ofSites('requests_total', 'Finished requests.', ({ totals }) => totals.outcomes, 'outcome');
  ofSites(
    'responses_total',
    'Responses by class of status.',
    ({ totals }) => totals.statuses,
    'class',
  );
  ofSites(
    'skips_total',
    'Requests that were not rewritten.',
    ({ totals }) => totals.skips,
    'reason',
  );
  ofSites(
    'sheet_skips_total',
    'Stylesheets that a pass left alone, once for each page view.',
    ({ totals }) => totals.sheetSkips,
    'reason',
  );
  ofSites(
    'script_skips_total',
    'Scripts that did not move to the gate, once for each page view.',
    ({ totals }) => totals.scriptSkips,
    'reason',
  );
  ofSites('pass_changes_total', 'Changes made to pages.', ({ totals }) => totals.changes, 'pass');
  ofSites('rewrite_errors_total', 'Pages sent unchanged because rewriting failed.', ({ totals }) =>
    totals.skips.get('error'),
  );
  ofSites(
    'page_received_bytes_total',
    'Bodies of buffered pages, as the origin encoded them.',
    ({ totals }) => totals.originBytes,
  );
  ofSites(
    'page_sent_bytes_total',
    'Bodies of buffered pages, as encoded for visitors.',
    ({ totals }) => totals.sentBytes,
  );
  for (const histogram of [
    activity.originTime,
    activity.rewriteTime,
    ...activity.field.all,
  ] as Metric[])
    registry.registerMetric(histogram);

  ofProcess(
    'sheet_cache_lookups_total',
    'Lookups in the cache of sheets and scripts.',
    () => entries(activity.cache?.lookups),
    'result',
  );
  ofProcess('sheet_cache_purges_total', 'Purges carried out.', () => activity.purges);
  ofProcess(
    'sheet_cache_entries',
    'Sheets, scripts and remembered failures in the cache.',
    () => activity.cache?.size.entries,
  );
  ofProcess(
    'sheet_cache_size_bytes',
    'Estimated memory that the cache holds.',
    () => activity.cache?.size.bytes,
  );
  ofProcess(
    'sheet_cache_limit_bytes',
    'The setting cache.maxBytes.',
    () => settings.cache.maxBytes,
  );

  const tallied =
    (key: 'lookups' | 'reasons' | 'purges' | 'checks') =>
    ({ site }: SiteActivity): Reading =>
      entries(site.pages?.tally[key]);
  ofSites('page_cache_lookups_total', 'Requests for pages.', tallied('lookups'), 'result');
  ofSites(
    'page_cache_skips_total',
    'Requests that the store was not used for.',
    tallied('reasons'),
    'reason',
  );
  ofSites('page_cache_purges_total', 'Purges of stored pages.', tallied('purges'), 'cause');
  ofSites(
    'page_cache_checks_total',
    "Hits compared with the origin's answer.",
    tallied('checks'),
    'result',
  );
  ofProcess('page_cache_entries', 'Pages in memory.', () => activity.pages?.store.size.entries);
  ofProcess(
    'page_cache_size_bytes',
    'Estimated memory that they hold.',
    () => activity.pages?.store.size.bytes,
  );
  ofProcess(
    'page_cache_store_up',
    '1, or 0 while the shared store does not answer.',
    () => activity.pages && Number(activity.pages.store.isUp),
  );

  ofProcess(
    'image_requests_total',
    'Requests that could take a copy.',
    () => entries(activity.converter?.tally.answers),
    'result',
  );
  ofProcess(
    'image_saved_bytes_total',
    'What copies were smaller by.',
    () => activity.converter?.tally.savedBytes,
  );
  ofProcess(
    'image_sent_bytes_total',
    'The copies that were sent.',
    () => activity.converter?.tally.sentBytes,
  );
  ofProcess(
    'image_queue_length',
    'Copies that are still to be made.',
    () => activity.converter?.queued,
  );
  ofProcess(
    'image_size_bytes',
    'The copies in memory.',
    () => activity.converter?.copies.inMemory.calculatedSize,
  );

  ofProcess('ready', '1, or 0 once stopping.', () => Number(isReady()));
  ofProcess('build_info', 'Always 1.', () => [[version, 1]], 'version');
  collectDefaultMetrics({ register: registry });
  return registry;
}
