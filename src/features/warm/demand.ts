/** Which of a host's pages and variants visitors ask for. Older views count for less. */
import type { Variant, View } from '../page-cache/public.js';

const halfLifeMs = 6 * 3_600_000;
/** So many variants are counted, and the most wanted few are warmed if they have this share of the views. */
const [maxCounted, maxWarmed, minShare] = [32, 4, 0.05];
/** A single view has faded to this after a day. */
const forgotten = 1 / 16;
const maxPathLength = 1024;

export interface WantedVariant {
  variant: Variant;
  views: number;
}

export class Demand {
  views = 0;
  readonly byPath = new Map<string, { views: number }>();
  private readonly byVariant = new Map<string, WantedVariant>();
  private halvedAt = Date.now();

  constructor(private readonly maxPages: number) {}

  /** Tells whether it names a page or a variant that is new. */
  note(view: View, variantOf: () => Variant): boolean {
    const { variant: name, path } = view;
    const [knownPage, knownVariant] = [this.byPath.get(path), this.byVariant.get(name)];
    this.views++;
    const counted = knownVariant ?? this.add(name, variantOf(), 0);
    counted.views++;
    counted.variant.follow(view);
    if (knownPage) knownPage.views++;
    else if (path.length <= maxPathLength) {
      if (this.byPath.size >= 2 * this.maxPages) keepMostWanted(this.byPath, this.maxPages);
      // A slice would keep the request's text alive.
      this.byPath.set(structuredClone(path), { views: 1 });
    }
    return !knownPage || !knownVariant;
  }

  add(name: string, variant: Variant, views: number): WantedVariant {
    if (this.byVariant.size >= maxCounted) keepMostWanted(this.byVariant, maxCounted / 2);
    const counted = this.byVariant.get(name) ?? { variant, views };
    this.byVariant.set(structuredClone(name), counted);
    return counted;
  }

  /** The variants that are worth warming, the most wanted first. */
  variants(): WantedVariant[] {
    this.fade();
    const all = [...this.byVariant.values()].sort((a, b) => b.views - a.views);
    const total = all.reduce((sum, { views }) => sum + views, 0);
    return all.filter(({ views }) => views >= minShare * total).slice(0, maxWarmed);
  }

  private fade(): void {
    for (; Date.now() - this.halvedAt >= halfLifeMs; this.halvedAt += halfLifeMs) {
      this.views /= 2;
      for (const counts of [this.byPath, this.byVariant])
        for (const [key, counted] of counts)
          if ((counted.views /= 2) < forgotten) counts.delete(key);
    }
  }
}

function keepMostWanted(counts: Map<string, { views: number }>, most: number): void {
  const ranked = [...counts].sort(([, a], [, b]) => b.views - a.views);
  for (const [key] of ranked.slice(most)) counts.delete(key);
}
