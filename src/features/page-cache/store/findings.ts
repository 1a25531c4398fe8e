/** What the self-check has found: the pages, visitors and queries that the store cannot answer. */
import { MiB } from '../../../settings/shapes.js';
import { boundedMap } from '../bounded.js';
import { covers, type Place, type Purge } from './purges.js';

export type Finding = Place & Pick<Purge, 'visitor' | 'query'> & { text: string };

const findingMs = 24 * 3_600_000;
const nameOf = ({ entry, site }: Place, rest: string): string => `${entry} ${site} ${rest}`;

export class Findings {
  private readonly byName = boundedMap<Finding>(2 * MiB, { ttl: findingMs, valueBytes: 640 });

  get isEmpty(): boolean {
    return this.byName.size === 0;
  }

  /** The latest first. */
  ofEntry(name: string): Finding[] {
    return [...new Set(this.byName.values())].filter(({ entry }) => entry === name);
  }

  ofPage(place: Place): boolean {
    return this.byName.has(nameOf(place, place.path));
  }

  ofVisitor(place: Place, visitor: string): boolean {
    return this.byName.has(nameOf(place, `@${visitor}`));
  }

  ofParameter(place: Place, name: string): boolean {
    return ['', place.path].some((path) => this.byName.has(nameOf(place, `?${name} ${path}`)));
  }

  apply(purge: Purge): void {
    const { entry, site = '', path = '', differs: text, visitor, query } = purge;
    if (text !== undefined) {
      const finding = { entry, site, path, text, visitor, query };
      const parameters = query?.names.map((name) => `?${name} ${query.isSiteWide ? '' : path}`);
      for (const rest of parameters ?? [visitor ? `@${visitor}` : path])
        this.byName.set(nameOf(finding, rest), finding);
    }
    if (!purge.isManual) return;
    for (const [name, finding] of [...this.byName.entries()])
      if (covers(purge, finding)) this.byName.delete(name);
  }
}
