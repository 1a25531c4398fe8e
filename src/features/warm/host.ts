/** What is to be warmed on one host, and in which order. */
import type { Filled, Filling, Variant, View } from '../page-cache/public.js';
import { Demand } from './demand.js';
import { Listing } from './listing.js';

/** Warming waits until a site has not changed for so long, or has kept changing for that long. */
const [calmMs, maxUncalmMs] = [5000, 30_000];
/** When the sitemaps are read again, by how the last reading went, and if the site has changed. */
const relistMs = { whole: 3_600_000, partial: 600_000, unread: 60_000, changed: 60_000 };
/** A page is left alone for this long after it could not be stored. A failure's time doubles up to that. */
const parkedMs = { refused: 3_600_000, failed: 60_000 };
/** After so many pages in a row that could not be stored, the whole host is. */
const [maxRefusals, refusedHostMs] = [20, 600_000];
/** A plan is made at most so often. It is made again after that long if it has work left, or if it has none. */
const [minPlanMs, busyPlanMs, idlePlanMs] = [250, 15_000, 60_000];

export interface Item {
  variant: Variant;
  path: string;
}

export class Host {
  readonly demand: Demand;
  readonly listing: Listing;
  /** The settings name it, so it is warmed even without visitors. */
  isNamed = false;
  /** It grows while other hosts have their turns. */
  credit = 0;
  private queue: Item[] = [];
  private planAt = 0;
  private plannedAt = 0;
  /** The sitemaps are due from then on. */
  private listAt = 0;
  private listedAt = 0;
  private mark: string;
  private changingSince = 0;
  private pausedUntil = 0;
  private refusals = 0;
  private readonly parked = new Map<string, { until: number; failures: number }>();
  private plannedItems = 0;

  constructor(
    readonly name: string,
    private readonly filler: Filling,
    private readonly maxPages: number,
  ) {
    this.demand = new Demand(maxPages);
    this.listing = new Listing(maxPages);
    this.mark = filler.mark;
  }

  get due(): number {
    return this.queue.length;
  }

  noteView(view: View, variantOf: () => Variant): void {
    if (this.demand.note(view, variantOf)) this.planAgain();
  }

  /** A plan is made anew once the present one has been worked through. */
  planAgain(): void {
    this.planAt = 0;
  }

  /** The sitemaps have been read, or could not be. */
  noteListed(reading: 'whole' | 'partial' | 'unread'): void {
    this.listedAt = Date.now();
    this.listAt = this.listedAt + relistMs[reading];
    this.plan();
  }

  noteFilled({ variant, path }: Item, { result, ms }: Filled): void {
    // A cache behind Hoistway may keep giving a page that is about to expire.
    const { dueAt } = this.filler.stateOf(variant, path);
    const isStillDue = ms > 0 && dueAt > 0 && dueAt <= Date.now();
    const failures = result === 'failed' ? (this.parked.get(path)?.failures ?? 0) + 1 : 0;
    const doubledMs = Math.min(parkedMs.refused, parkedMs.failed * 2 ** Math.max(0, failures - 1));
    const until = Date.now() + (result === 'refused' ? parkedMs.refused : doubledMs);
    if (result !== 'stored' || isStillDue) this.parked.set(path, { until, failures });
    else if (!this.isParked(path)) this.parked.delete(path);
    if (result !== 'failed') this.refusals = result === 'refused' ? this.refusals + 1 : 0;
    if (this.refusals < maxRefusals) return;
    this.refusals = 0;
    this.pausedUntil = Date.now() + refusedHostMs;
  }

  hasFailedOn(path: string): boolean {
    return (this.parked.get(path)?.failures ?? 0) > 0;
  }

  /** What it needs now. Pages that visitors have asked for go before a second reading of the sitemaps. */
  need(): 'pages' | 'list' | undefined {
    const now = Date.now();
    this.followChanges();
    if (now < this.pausedUntil) return undefined;
    const isPlanDue =
      this.queue.length === 0 ? now >= this.planAt : now >= this.plannedAt + busyPlanMs;
    // Planning holds up requests for a microsecond an item, and gets about a hundredth of the time.
    const gapMs = Math.max(minPlanMs, this.plannedItems / 10);
    if (isPlanDue && now >= this.plannedAt + gapMs) this.plan();
    const isOverdue = now >= this.listAt + relistMs.whole;
    if (now >= this.listAt && (isOverdue || this.queue.length === 0)) return 'list';
    return this.queue.length > 0 ? 'pages' : undefined;
  }

  /** The most wanted page that still needs a fetch or finishing. */
  take(): Item | undefined {
    const item = this.queue.pop();
    return item && this.isParked(item.path) ? this.take() : item;
  }

  putBack(items: Item[]): void {
    this.queue.push(...items.toReversed());
  }

  /** For each variant that is warmed, the pages that can be stored, the most wanted first. */
  items(): Item[] {
    const { byPath } = this.demand;
    const { paths } = this.listing;
    // A single view of a page that the site does not list may be a robot's guess.
    const weightOf = (path: string): number =>
      (byPath.get(path)?.views ?? 0) + (paths.has(path) ? 1 : -0.5);
    const pages = [...new Set([...paths, ...byPath.keys()])]
      .map((path) => ({ path, weight: Math.max(0.1, weightOf(path)) }))
      .sort((a, b) => b.weight - a.weight)
      .slice(0, this.maxPages)
      .filter(({ path }) => !this.isParked(path));
    const variants = this.demand.variants();
    return pages
      .flatMap(({ path, weight }) =>
        variants.map(({ variant, views }) => ({ variant, path, weight: weight * views })),
      )
      .sort((a, b) => b.weight - a.weight);
  }

  private plan(): void {
    const now = (this.plannedAt = Date.now());
    for (const [path, { until }] of this.parked)
      if (until + parkedMs.refused <= now) this.parked.delete(path);
    this.planAt = now + idlePlanMs;
    const { hasSpace } = this.filler;
    const items = this.items();
    this.plannedItems = items.length;
    const due = items.filter(({ variant, path }) => {
      const { dueAt, isHeld, isWarm, isFinished } = this.filler.stateOf(variant, path);
      if (dueAt > now) this.planAt = Math.min(this.planAt, dueAt);
      return (isHeld || hasSpace) && (dueAt <= now || (isWarm && !isFinished));
    });
    this.queue = due.reverse();
  }

  private isParked(path: string): boolean {
    return Date.now() < (this.parked.get(path)?.until ?? 0);
  }

  private followChanges(): void {
    const { mark } = this;
    if (mark === this.filler.mark) return;
    this.mark = this.filler.mark;
    this.planAgain();
    const [{ variant } = {}] = this.demand.variants();
    if (!variant || !this.filler.hasChanged(variant, mark)) return;

    const now = Date.now();
    if (now >= this.pausedUntil) this.changingSince = now;
    const calmAt = Math.min(now + calmMs, this.changingSince + maxUncalmMs);
    this.pausedUntil = Math.max(this.pausedUntil, calmAt);
    this.listAt = Math.min(this.listAt, this.listedAt + relistMs.changed);
    this.queue = [];
  }
}
