/** The pages that a host says it has: in its sitemaps, or else in the links of its pages. */
import { isPlainPage, mayAct } from '../../html/links.js';
import { readSitemaps } from '../../http/sitemap.js';
import { matchesPattern } from '../../settings/pattern.js';
import type { Link } from './page-parts.js';

const maxPathLength = 1024;
const maxDisallowed = 200;

export class Listing {
  /** In the order in which they are warmed while nobody has asked for them. */
  paths = new Set(['/']);
  /** Undefined until the sitemaps have been looked for. */
  source: 'sitemap' | 'links' | undefined;
  private disallowed: string[] = [];

  constructor(private readonly maxPages: number) {}

  /** `read` gives the body of a 200. Where it throws for `robots.txt`, so does this. */
  async update(
    home: URL,
    read: (url: URL) => Promise<Buffer | undefined>,
  ): Promise<'whole' | 'partial'> {
    let isWhole = true;
    const readOrSkip = (url: URL): Promise<Buffer | undefined> =>
      read(url).catch((error: Error) => {
        if (url.pathname === '/robots.txt') throw error;
        return void (isWhole = false);
      });
    const { sitemaps, robots } = await readSitemaps(home, {
      read: readOrSkip,
      maxPages: this.maxPages,
    });
    this.disallowed = disallowedIn(robots);
    this.source = sitemaps.length > 0 ? 'sitemap' : 'links';
    if (sitemaps.length > 0 && isWhole) this.paths = new Set(['/']);
    // Each file gets its turn, so that a thousand posts do not crowd out the shop and the menu's pages.
    const longest = Math.max(0, ...sitemaps.map(({ pages }) => pages.length));
    for (let at = 0; at < longest; at++)
      for (const { pages } of sitemaps) if (at < pages.length) this.add(pages[at]!);
    return isWhole ? 'whole' : 'partial';
  }

  /** Tells whether a page is new. */
  addLinks(home: URL, links: Link[]): boolean {
    const { size } = this.paths;
    const own = links.filter(({ url }) => url.origin === home.origin);
    const acting = own
      .filter(({ url, words }) => mayAct(url, words))
      .map(({ url }) => url.pathname);
    for (const { url } of own) {
      const isDisallowed = this.disallowed.some((one) => matchesPattern(one, url.pathname));
      if (!isDisallowed && !acting.includes(url.pathname)) this.add(url);
    }
    return this.paths.size > size;
  }

  private add(url: URL): void {
    const hasRoom = this.paths.size < this.maxPages && url.pathname.length <= maxPathLength;
    if (hasRoom && isPlainPage(url)) this.paths.add(url.pathname);
  }
}

/** The patterns that any robot is asked to keep out of. A ban on the whole site only hides it from search engines. */
function disallowedIn(robots: string): string[] {
  return [...robots.matchAll(/^[\t ]*disallow:[\t ]*(\/[^\s#]*)/gim)]
    .map(([, path = '']) => (path.endsWith('$') ? path.slice(0, -1) : `${path}*`))
    .filter((pattern) => !/^\/\*+$/.test(pattern))
    .slice(0, maxDisallowed);
}
