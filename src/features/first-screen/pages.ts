/** The pages that have gone out. A report counts only for one of them, and only for the files that it names. */
import { LRUCache } from 'lru-cache';
import { MiB } from '../../settings/shapes.js';
import { isWanted, type Lessons } from './lessons.js';
import { type Report, type ScreenName, screens, type Sight } from './report.js';

export interface Outline {
  /** It is another once the page's images have changed. */
  key: string;
  template: string;
  /** Each file's id and place, as in ` id:place id:place`. Text takes far less memory than a map. */
  places: string;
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
    sizeCalculation: ({ places }) => 512 + places.length,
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
    return { sights, wanted, holds: this.sameAsNow(outline) };
  }

  /** Tells whether the report was wanted. One that is replayed after that changes nothing. */
  async hear({ page, screen, largest, widths, outside }: Report): Promise<boolean> {
    const outline = this.outlines.peek(page);
    if (!outline || !isWanted(this.lessons.of(page, screen))) return false;
    const byId = new Map<string, string[]>();
    for (const [, id, place] of outline.places.matchAll(/(\w+):(\w+)/g))
      byId.set(id!, [...(byId.get(id!) ?? []), place!]);
    const placesOf = (id: string): string[] => byId.get(id) ?? [];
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

  /** A page that goes out again, as from a store, can be reported again. */
  private sameAsNow(outline: Outline): () => boolean {
    const { key, template } = outline;
    const read = (): string =>
      screens
        .map((screen) => {
          const own = this.lessons.of(key, screen);
          const used = (own?.sights.length ?? 0) < 2 ? this.lessons.of(template, screen) : own;
          return `${isWanted(own)} ${used === own} ${used?.stamp ?? null}`;
        })
        .join();
    const now = read();
    return () => {
      this.outlines.set(key, outline);
      return read() === now;
    };
  }
}
