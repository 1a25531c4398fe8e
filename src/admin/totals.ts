import type { RequestRecord } from '../proxy/answer.js';
import type { FeatureState } from '../proxy/feature.js';
import { pageReasons } from '../reasons.js';
import { passes } from '../rewrite/passes/list.js';
import { scriptReasons, sheetReasons } from '../rewrite/reasons.js';

/** Each known label starts at zero, so that `increase()` sees its first event. */
class Tally extends Map<string, number> {
  constructor(labels: string[]) {
    super(labels.map((label) => [label, 0]));
  }

  add(label: string, count = 1): void {
    this.set(label, (this.get(label) ?? 0) + count);
  }
}

/** `thrift` changes nothing, but its series is released. */
const makers = [...passes.map(({ name }) => name), 'hooks', 'blockStyles', 'thrift'];
const statusClasses = ['1xx', '2xx', '3xx', '4xx', '5xx'];

/** Counts since the start, in plain numbers: prom-client would hash the labels at each increment. */
export class Totals {
  readonly outcomes = new Tally(['rewritten', 'skipped', 'bundle', 'abandoned']);
  readonly statuses = new Tally(statusClasses);
  readonly skips = new Tally(Object.keys(pageReasons));
  readonly sheetSkips = new Tally(Object.keys(sheetReasons));
  readonly scriptSkips = new Tally(Object.keys(scriptReasons));
  readonly changes = new Tally(makers);
  originBytes = 0;
  sentBytes = 0;

  constructor(features: readonly FeatureState[]) {
    for (const { feature } of features) {
      if (feature.answersAs) this.outcomes.add(feature.answersAs, 0);
      if (feature.pass) this.changes.add(feature.settings.name, 0);
    }
  }

  get rewriteErrors(): number | undefined {
    return this.skips.get('error');
  }

  add({ outcome, status, reason, page }: RequestRecord): void {
    this.outcomes.add(outcome);
    if (status) this.statuses.add(statusClasses[Math.floor(status / 100) - 1] ?? 'other');
    if (reason) this.skips.add(reason);
    if (!page) return;
    this.originBytes += page.originBytes;
    this.sentBytes += page.sentBytes;
    for (const [maker, count] of Object.entries(page.changes)) this.changes.add(maker, count);
    for (const sheet of page.sheets) if (sheet.reason) this.sheetSkips.add(sheet.reason);
    for (const script of page.scripts) if (script.reason) this.scriptSkips.add(script.reason);
  }
}
