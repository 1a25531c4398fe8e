/** What a purge covers, and the record of recent ones, by which an older fetch is known. */
import { unescape } from 'node:querystring';
import { z } from 'zod';
import type { OwnerPurge } from '../../../proxy/feature.js';

/** With no field, it covers every page. */
export const purgeShape = z.strictObject({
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

export type Purge = z.infer<typeof purgeShape>;

/** Where a page is, in a spelling that all ways of writing its URL share. */
export interface Place {
  entry?: string | undefined;
  site: string;
  path: string;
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

export function covers({ entry, site, path, prefix = '' }: Purge, place: Place): boolean {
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

  /** A mark that is too old to be known counts as outdated. */
  outdates(mark: string, place: Place): boolean {
    const last = this.entries.findLast(({ id, purge }) => id === mark || covers(purge, place));
    return last?.id !== mark;
  }
}
