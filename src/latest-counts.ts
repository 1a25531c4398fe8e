const turnViews = 1000;
const maxNames = 40;
/** A text has ended once it has stayed away for this many times as long as it used to. */
const patience = 20;

/** `lastAt` is a number of views since the start. */
type Sightings = { count: number; lastAt: number };

class Turn<Name> {
  views = 0;
  readonly counts = new Map<Name, number>();
  readonly named = new Map<Name, Map<string, Sightings>>();
}

/**
 * Counts over the latest one to two thousand views. Going by views and not by time, a quiet site
 * keeps its figures, and a cause that has been mended still drops out of them.
 */
export class LatestCounts<Name extends string> {
  private now = new Turn<Name>();
  private before: Turn<Name> | undefined;
  private allViews = 0;

  get views(): number {
    return this.now.views + (this.before?.views ?? 0);
  }

  addView(): void {
    if (this.now.views === turnViews) [this.before, this.now] = [this.now, new Turn()];
    this.now.views++;
    this.allViews++;
  }

  add(name: Name, amount = 1): void {
    const { counts } = this.now;
    counts.set(name, (counts.get(name) ?? 0) + amount);
  }

  of(name: Name): number {
    return (this.now.counts.get(name) ?? 0) + (this.before?.counts.get(name) ?? 0);
  }

  /** For texts that visitors or the site choose. A full group makes room by dropping its rarest. */
  addTo(group: Name, text: string): void {
    const texts = this.now.named.get(group) ?? new Map<string, Sightings>();
    this.now.named.set(group, texts);
    const known = texts.get(text);
    if (known) {
      known.count++;
      known.lastAt = this.allViews;
      return;
    }
    if (texts.size === maxNames)
      texts.delete([...texts].reduce((a, b) => (b[1].count < a[1].count ? b : a))[0]);
    // A slice would keep a whole header alive.
    texts.set(structuredClone(text), { count: 1, lastAt: this.allViews });
  }

  /** Those that have not ended, the commonest first. */
  within(group: Name): [text: string, count: number][] {
    const all = new Map(this.before?.named.get(group));
    for (const [text, { count, lastAt }] of this.now.named.get(group) ?? [])
      all.set(text, { count: count + (all.get(text)?.count ?? 0), lastAt });
    return [...all]
      .filter(([, { count, lastAt }]) => {
        const away = this.allViews - lastAt;
        return away <= patience * Math.max(1, (this.views - away) / count);
      })
      .map(([text, { count }]): [string, number] => [text, count])
      .sort((a, b) => b[1] - a[1]);
  }
}
