/** Finds and reads a site's sitemaps. https://www.sitemaps.org/protocol.html */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Parser } from 'htmlparser2';
import { decodeBody } from './codings/decode.js';

export interface Sitemap {
  /** The same for the files of one kind, which WordPress numbers: post-sitemap2.xml. */
  kind: string;
  /** An index has named it. */
  isChild: boolean;
  pages: URL[];
}

export interface SitemapReader {
  /** The body of a 200, or undefined for any other answer. */
  read(url: URL): Promise<Buffer | undefined>;
  /** Only the first file of each kind is read. */
  samplesKinds?: boolean;
  /** A file is read no further than this. */
  maxPages?: number;
}

export const usualPlaces = ['wp-sitemap.xml', 'sitemap.xml', 'sitemap_index.xml'];
/** The protocol allows a file 50 MB, and a URL 2,048 characters. */
export const maxSitemapBytes = 64 * 1024 * 1024;
const maxUrlLength = 2048;
const maxFiles = 30;
const sliceLength = 64 * 1024;

/** Gives the files that list pages on the host of `start`, and the text of `robots.txt`. */
export async function readSitemaps(
  start: URL,
  reader: SitemapReader,
): Promise<{ sitemaps: Sitemap[]; robots: string }> {
  const textOf = async (url: URL): Promise<string> => {
    const body = await reader.read(url);
    const isZipped = body?.[0] === 0x1f && body[1] === 0x8b;
    const bytes = isZipped ? await decodeBody(body, 'gzip', maxSitemapBytes) : body;
    return typeof bytes === 'object' ? bytes.toString() : '';
  };
  const sitemaps: Sitemap[] = [];
  const seen = new Set<string>();
  async function collect(url: URL, isChild: boolean): Promise<void> {
    const kind = (url.pathname + url.search).replace(/\d+/g, '');
    const name = reader.samplesKinds ? kind : url.href;
    if (seen.has(name) || seen.size >= maxFiles) return;
    seen.add(name);
    const { pages, children } = await parse(await textOf(url), start, reader.maxPages);
    if (pages.length > 0) sitemaps.push({ kind, isChild, pages });
    for (const child of children) await collect(child, true);
  }

  const robots = await textOf(new URL('/robots.txt', start));
  for (const [, text = ''] of robots.matchAll(/^[\t \ufeff]*sitemap:[\t ]*(\S+)/gim)) {
    const named = onSite(text, start);
    if (named) await collect(named, false);
  }
  const guessed = ['./', '/'].flatMap((at) => usualPlaces.map((name) => new URL(at + name, start)));
  for (const url of guessed) if (sitemaps.length === 0) await collect(url, false);
  return { sitemaps, robots };
}

/** A sitemap cannot lead to another host. */
export function onSite(text: string, site: URL): URL | undefined {
  const url = text.length <= maxUrlLength ? URL.parse(text.trim()) : null;
  return url?.host === site.host ? new URL(site.origin + url.pathname + url.search) : undefined;
}

/** The parser expands no entity that a file declares. It works in slices, so that requests go on. */
async function parse(
  xml: string,
  site: URL,
  maxPages = Infinity,
): Promise<{ pages: URL[]; children: URL[] }> {
  const [pages, children]: [URL[], URL[]] = [[], []];
  const open: string[] = [];
  let text = '';
  const parser = new Parser(
    {
      onopentagname(name) {
        open.push(name);
        text = '';
      },
      ontext: (more) => (text += more),
      onclosetag() {
        const url = open.pop() === 'loc' && onSite(text, site);
        if (url) (open.at(-1) === 'sitemap' ? children : pages).push(url);
      },
    },
    { xmlMode: true },
  );
  for (let at = 0; at < xml.length && pages.length < maxPages; at += sliceLength) {
    parser.write(xml.slice(at, at + sliceLength));
    await nextTurn();
  }
  return { pages, children };
}
