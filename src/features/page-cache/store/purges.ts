/** What a purge covers, and the record of recent ones, by which an older fetch is known. */
import { unescape } from 'node:querystring';
import { z } from 'zod';
import { readJson } from '../../../json.js';
import type { OwnerPurge } from '../../../proxy/feature.js';

/** With no field, it covers every page. A replica of an earlier release reads these, and no others. */
const scopeShape = z.strictObject({
  /** The name of a configured site, which may have many hosts. */
  entry: z.string().optional(),
  site: z.string().optional(),
  path: z.string().optional(),
  prefix: z.string().optional(),
  /** The page was found to differ by visitor, and is no longer stored. This is a text that differed. */
  differs: z.string().optional(),
  /** The owner asked for it, so such findings are forgotten too. */
  isManual: z.boolean().optional(),
});

/** Each of these only narrows or weakens a purge, so a replica that does not know them loses none. */
const limitsShape = z.strictObject({
  /** Without it, the pages are removed. */
  strength: z.enum(['outdated', 'doubted']).optional(),
  /** It covers only the pages that show one of these posts. */
  posts: z.array(z.number()).optional(),
  /** The finding holds only for the address with this digest, on all of the site's pages. */
  visitor: z.string().optional(),
  /** The finding holds only for URLs with one of these parameters, on this page or on all. */
  query: z.object({ names: z.array(z.string()), isSiteWide: z.boolean() }).optional(),
});

export type Purge = z.infer<typeof scopeShape> & z.infer<typeof limitsShape>;
export type Strength = NonNullable<Purge['strength']> | 'removed';

/** The fields of a purge's entry in the shared stream. */
export function packPurge({ strength, posts, visitor, query, ...scope }: Purge): string[] {
  const limits = { strength, posts, visitor, query };
  return ['purge', JSON.stringify(scope), 'limits', JSON.stringify(limits)];
}

/** An entry that cannot be read may have covered anything. */
export function unpackPurge([, scope = '', , limits = '']: string[]): Purge {
  const { data } = scopeShape.safeParse(readJson(scope));
  return data ? { ...data, ...limitsShape.safeParse(readJson(limits)).data } : {};
}

/** Where a page is, in a spelling that all ways of writing its URL share. */
export interface Place {
  entry?: string | undefined;
  site: string;
  path: string;
  /** The posts that it shows, once it has been fetched. */
  posts?: number[] | undefined;
}

export const siteName = ({ hostname }: URL): string => hostname.replace(/^www\.|\.$/g, '');
export const pathName = (path: string): string => unescape(path).toLowerCase();
export const placeOf = (url: URL): Place => ({ site: siteName(url), path: pathName(url.pathname) });

export function purgeAskedBy({ site: services, host, page, prefix }: OwnerPurge): Purge {
  if (services) return { entry: services.name };
  if (host) return { site: siteName(host) };
  const start = page ?? prefix;
  if (start === undefined) return {};
  const { site, path } = placeOf(new URL(start, 'http://localhost'));
  return { site: start.startsWith('/') ? undefined : site, [page ? 'path' : 'prefix']: path };
}

export function covers({ entry, site, path, prefix = '', posts }: Purge, place: Place): boolean {
  if (posts && !place.posts?.some((id) => posts.includes(id))) return false;
  if (entry !== undefined && entry !== (place.entry ?? entry)) return false;
  if (site !== undefined && site !== place.site) return false;
  if (path === undefined) return place.path.startsWith(prefix);
  return path.replace(/\/$/, '') === place.path.replace(/\/$/, '');
}

export const logLength = 1000;

export class PurgeLog {
  private readonly entries: { id: string; purge: Purge }[] = [];

  /** Taken before a fetch, it tells later which purges the fetch may have missed. */
  get mark(): string {
    return this.entries.at(-1)?.id ?? '';
  }

  add(id: string, purge: Purge): void {
    if (this.entries.push({ id, purge }) > logLength) this.entries.shift();
  }

  /** The strongest change to a page since the mark. A mark that is too old to be known counts as a removal. */
  since(mark: string, place: Place): Strength | undefined {
    let strongest: Strength | undefined;
    for (let at = this.entries.length - 1; at >= 0; at--) {
      const { id, purge } = this.entries[at]!;
      if (id === mark) return strongest;
      if (!covers(purge, place)) continue;
      if (!purge.strength) break;
      if (strongest !== 'outdated') strongest = purge.strength;
    }
    return 'removed';
  }
}
