/** Dashboards and alerts depend on these names and labels, so a released one never changes. */
import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';
import { version } from './version.js';
import type { Watched } from './watched.js';

export function createRegistry({ settings, activity, isReady }: Watched): Registry {
  const registry = new Registry();
  const registers = [registry];
  const { totals } = activity;

  /** No label's values come from a visitor or the site. */
  function counters(
    name: string,
    help: string,
    label: string,
    read: () => Iterable<[string, number]>,
  ): void {
    new Counter({
      name,
      help,
      labelNames: [label],
      registers,
      collect() {
        this.reset();
        for (const [value, count] of read()) this.inc({ [label]: value }, count);
      },
    });
  }

  function single(
    Kind: typeof Counter | typeof Gauge,
    name: string,
    help: string,
    read: () => number,
  ): void {
    const metric: Counter | Gauge = new Kind({
      name,
      help,
      registers,
      collect() {
        metric.reset();
        metric.inc(read());
      },
    });
  }

  counters('hoistway_requests_total', 'Finished requests.', 'outcome', () => totals.outcomes);
  counters(
    'hoistway_responses_total',
    'Responses by class of status.',
    'class',
    () => totals.statuses,
  );
  counters(
    'hoistway_skips_total',
    'Requests that were not rewritten.',
    'reason',
    () => totals.skips,
  );
  counters(
    'hoistway_sheet_skips_total',
    'Stylesheets that a pass left alone, once for each page view.',
    'reason',
    () => totals.sheetSkips,
  );
  counters(
    'hoistway_script_skips_total',
    'Scripts that did not move to the gate, once for each page view.',
    'reason',
    () => totals.scriptSkips,
  );
  counters('hoistway_pass_changes_total', 'Changes made to pages.', 'pass', () => totals.changes);
  single(
    Counter,
    'hoistway_rewrite_errors_total',
    'Pages sent unchanged because rewriting failed.',
    () => totals.skips.get('error') ?? 0,
  );

  registry.registerMetric(totals.originTime);
  registry.registerMetric(totals.rewriteTime);
  single(
    Counter,
    'hoistway_page_received_bytes_total',
    'Bodies of buffered pages, as the origin encoded them.',
    () => totals.originBytes,
  );
  single(
    Counter,
    'hoistway_page_sent_bytes_total',
    'Bodies of buffered pages, as encoded for visitors.',
    () => totals.sentBytes,
  );

  counters(
    'hoistway_sheet_cache_lookups_total',
    'Lookups in the cache of sheets and scripts.',
    'result',
    () => Object.entries(activity.cache?.lookups ?? {}),
  );
  single(Counter, 'hoistway_sheet_cache_purges_total', 'Purges carried out.', () => totals.purges);
  single(
    Gauge,
    'hoistway_sheet_cache_entries',
    'Sheets, scripts and remembered failures in the cache.',
    () => activity.cache?.size.entries ?? 0,
  );
  single(
    Gauge,
    'hoistway_sheet_cache_size_bytes',
    'Estimated memory that the cache holds.',
    () => activity.cache?.size.bytes ?? 0,
  );
  single(
    Gauge,
    'hoistway_sheet_cache_limit_bytes',
    'The setting cache.maxBytes.',
    () => settings.cache.maxBytes,
  );

  const { pages } = activity;
  if (pages) {
    const tallied = (name: string, help: string, label: string, counts: object): void =>
      counters(`hoistway_page_cache_${name}_total`, help, label, () => Object.entries(counts));
    const gauge = (name: string, help: string, read: () => number): void =>
      single(Gauge, `hoistway_page_cache_${name}`, help, read);
    const { tally, store } = pages;
    tallied('lookups', 'Requests for pages.', 'result', tally.lookups);
    tallied('skips', 'Requests that the store was not used for.', 'reason', tally.reasons);
    tallied('purges', 'Purges of stored pages.', 'cause', tally.purges);
    tallied('checks', "Hits compared with the origin's answer.", 'result', tally.checks);
    gauge('entries', 'Pages in memory.', () => store.size.entries);
    gauge('size_bytes', 'Estimated memory that they hold.', () => store.size.bytes);
    gauge('store_up', '1, or 0 while the shared store does not answer.', () => Number(store.isUp));
  }

  const { converter } = activity;
  if (converter) {
    const { tally, copies } = converter;
    counters('hoistway_image_requests_total', 'Requests that could take a copy.', 'result', () =>
      Object.entries(tally.answers),
    );
    single(
      Counter,
      'hoistway_image_saved_bytes_total',
      'What copies were smaller by.',
      () => tally.savedBytes,
    );
    single(
      Counter,
      'hoistway_image_sent_bytes_total',
      'The copies that were sent.',
      () => tally.sentBytes,
    );
    single(
      Gauge,
      'hoistway_image_queue_length',
      'Copies that are still to be made.',
      () => converter.queued,
    );
    single(
      Gauge,
      'hoistway_image_size_bytes',
      'The copies in memory.',
      () => copies.inMemory.calculatedSize,
    );
  }
  single(Gauge, 'hoistway_ready', '1, or 0 once stopping.', () => Number(isReady()));
  new Gauge({
    name: 'hoistway_build_info',
    help: 'Always 1.',
    labelNames: ['version'],
    registers,
  }).set({ version }, 1);
  collectDefaultMetrics({ register: registry });
  return registry;
}
