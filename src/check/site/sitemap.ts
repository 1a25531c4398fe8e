/** Picks pages of each kind from a site's sitemap. */
import { readSitemaps, type Sitemap, usualPlaces } from '../../http/sitemap.js';
import { devices } from '../devices.js';
import { cannotCheck } from '../refusals.js';
import type { Sites } from './sites.js';

const reader = { accept: '*/*', 'user-agent': devices.desktop.userAgent };

/** The first file of each kind. */
export async function sitemapsOf(sites: Sites, start: URL): Promise<Sitemap[]> {
  const read = async (url: URL): Promise<Buffer | undefined> => {
    const { status, body } = await sites.follow(url, reader);
    return status === 200 ? body : undefined;
  };
  return (await readSitemaps(start, { read, samplesKinds: true })).sitemaps;
}

export async function samplePages(sites: Sites, start: URL, limit: number): Promise<URL[]> {
  const sitemaps = await sitemapsOf(sites, start);
  if (sitemaps.length === 0) {
    throw cannotCheck(
      `${start.origin} has no sitemap of its pages in robots.txt or at ${usualPlaces.join(', ')}. List the pages instead of --sitemap.`,
    );
  }
  const kinds = new Map<string, URL[]>();
  for (const { kind, isChild, pages } of sitemaps) {
    for (const page of pages) {
      const key = isChild ? kind : shapeOf(page);
      if (!kinds.get(key)?.push(page)) kinds.set(key, [page]);
    }
  }

  const picked = new Map<string, URL>();
  for (let round = 0; round < limit; round++) {
    for (const pages of kinds.values()) {
      // From both ends, since old and new content differ the most.
      const page = round % 2 ? pages.pop() : pages.shift();
      if (page && picked.size < limit) picked.set(page.href, page);
    }
  }
  return [...picked.values()];
}

/** Without a sitemap for each kind, pages of one kind share their first folder and their depth. */
function shapeOf({ pathname }: URL): string {
  const parts = pathname.split('/').filter(Boolean);
  return `${parts.length} ${parts.length > 1 ? parts[0]?.replace(/\d+/g, '') : ''}`;
}
