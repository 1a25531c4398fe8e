/** Picks pages of each kind from a site's sitemap. https://www.sitemaps.org/protocol.html */
import { Parser } from 'htmlparser2';
import { decodeBody } from '../../http/codings/decode.js';
import { devices } from '../devices.js';
import { cannotCheck } from '../refusals.js';
import type { Sites } from './sites.js';

interface Sitemap {
  pages: URL[];
  sitemaps: URL[];
}

const usualPlaces = ['wp-sitemap.xml', 'sitemap.xml', 'sitemap_index.xml'];
const maxSitemaps = 30;
const maxBytes = 64 * 1024 * 1024;
const reader = { accept: '*/*', 'user-agent': devices.desktop.userAgent };

export async function samplePages(sites: Sites, start: URL, limit: number): Promise<URL[]> {
  const read = async (url: URL): Promise<string> => {
    const { status, body } = await sites.follow(url, reader);
    const zipped = body[0] === 0x1f && body[1] === 0x8b;
    const bytes = zipped ? await decodeBody(body, 'gzip', maxBytes) : body;
    return status === 200 && typeof bytes !== 'string' ? bytes.toString() : '';
  };
  const robots = await read(new URL('/robots.txt', start));
  const named = [...robots.matchAll(/^\s*sitemap:\s*(\S+)/gim)].flatMap(
    ([, text = '']) => onSite(text, start) ?? [],
  );
  const guessed = ['./', '/'].flatMap((at) => usualPlaces.map((name) => new URL(at + name, start)));

  const kinds = new Map<string, URL[]>();
  const readKinds = new Set<string>();
  async function collect(url: URL, isChild: boolean): Promise<void> {
    // WordPress numbers the files of one kind: wp-sitemap-posts-post-1.xml, post-sitemap2.xml.
    const kind = (url.pathname + url.search).replace(/\d+/g, '');
    if (readKinds.has(kind) || readKinds.size >= maxSitemaps) return;
    readKinds.add(kind);
    const { pages, sitemaps } = parseSitemap(await read(url), start);
    for (const page of pages) {
      const key = isChild ? kind : shapeOf(page);
      if (!kinds.get(key)?.push(page)) kinds.set(key, [page]);
    }
    for (const child of sitemaps) await collect(child, true);
  }
  for (const url of named) await collect(url, false);
  for (const url of guessed) if (kinds.size === 0) await collect(url, false);
  if (kinds.size === 0) {
    throw cannotCheck(
      `${start.origin} has no sitemap of its pages in robots.txt or at ${usualPlaces.join(', ')}. List the pages instead of --sitemap.`,
    );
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

/** A sitemap cannot lead the check to another host. */
function onSite(text: string, site: URL): URL | undefined {
  const url = URL.parse(text.trim());
  return url?.host === site.host ? new URL(site.origin + url.pathname + url.search) : undefined;
}

/** Without a sitemap for each kind, pages of one kind share their first folder and their depth. */
function shapeOf({ pathname }: URL): string {
  const parts = pathname.split('/').filter(Boolean);
  return `${parts.length} ${parts.length > 1 ? parts[0]?.replace(/\d+/g, '') : ''}`;
}

function parseSitemap(xml: string, site: URL): Sitemap {
  const found: Sitemap = { pages: [], sitemaps: [] };
  const open: string[] = [];
  let text = '';
  new Parser(
    {
      onopentagname(name) {
        open.push(name);
        text = '';
      },
      ontext: (more) => (text += more),
      onclosetag() {
        const url = open.pop() === 'loc' && onSite(text, site);
        if (url) (open.at(-1) === 'sitemap' ? found.sitemaps : found.pages).push(url);
      },
    },
    { xmlMode: true },
  ).end(xml);
  return found;
}
