/** The pages that have gone out. A report counts only for one of them, and only for the files that it names. */
import { LRUCache } from 'lru-cache';
import { MiB } from '../../settings/shapes.js';
import { isWanted, type Lessons } from './lessons.js';
import { type Report, type ScreenName, screens, type Sight } from './report.js';

export interface Outline {
  /** It is another once the page's images have changed. */
  key: string;
  template: string;
  /** The places of each file, by its id. */
  places: Map<string, string[]>;
}

export interface Knowledge {
  sights: Partial<Record<ScreenName, Sight & { isOwn: boolean }>>;
  /** The screens from which a report is wanted. */
  wanted: ScreenName[];
  holds: () => boolean;
}

export class Pages {
  private readonly outlines = new LRUCache<string, Outline>({
    maxSize: 8 * MiB,
    sizeCalculation: ({ places }) => 512 + 200 * places.size,
  });

  constructor(private readonly lessons: Lessons) {}

  knowledgeOf(outline: Outline): Knowledge {
    const { key, template } = outline;
    this.outlines.set(key, outline);
    const sights: Knowledge['sights'] = {};
    for (const screen of screens) {
      const own = this.lessons.of(key, screen);
      // A page whose own reports differ has no use for those of its template.
      const isNew = (own?.sights.length ?? 0) < 2;
      const agreed = isNew ? this.lessons.of(template, screen)?.agreed : own?.agreed;
      if (agreed) sights[screen] = { ...agreed, isOwn: !isNew };
    }
    const wanted = screens.filter((screen) => isWanted(this.lessons.of(key, screen)));
    return { sights, wanted, holds: this.sameAsNow(key, template, wanted.length > 0) };
  }

  /** Tells whether the report was wanted. One that is replayed after that changes nothing. */
  async hear({ page, screen, largest, widths, outside }: Report): Promise<boolean> {
    const outline = this.outlines.peek(page);
    if (!outline || !isWanted(this.lessons.of(page, screen))) return false;
    const placesOf = (id: string): string[] => outline.places.get(id) ?? [];
    const sight = {
      largest: placesOf(largest ?? '')[0],
      widths: Object.fromEntries(
        Object.entries(widths).flatMap(([id, width]) => placesOf(id).map((one) => [one, width])),
      ) as Sight['widths'],
      outside: [...new Set(outside.filter((id) => id !== largest).flatMap(placesOf))],
    };
    await this.lessons.add(outline.key, screen, sight);
    await this.lessons.add(outline.template, screen, sight);
    return true;
  }

  private sameAsNow(key: string, template: string, asks: boolean): () => boolean {
    const read = (): string =>
      screens
        .map((screen) => {
          const own = this.lessons.of(key, screen);
          const used = (own?.sights.length ?? 0) < 2 ? this.lessons.of(template, screen) : own;
          return `${isWanted(own)} ${used === own} ${used?.stamp ?? null}`;
        })
        .join();
    const now = read();
    return () => read() === now && (!asks || this.outlines.get(key) !== undefined);
  }
}
