/** The sites of one run, and the way from an address that was typed to the page that it leads to. */
import type { IncomingHttpHeaders } from 'node:http';
import type { Settings } from '../../config/schema.js';
import type { PageReport } from '../../rewrite/report.js';
import { type Access, cookieLine, setCookiesIn } from '../access.js';
import { visitorOf, type Width } from '../devices.js';
import { cannotCheck, typedAddress } from '../refusals.js';
import { convertImages, type ImageReport, imagesNamedIn } from './images.js';
import { type Fetched, Site, type Visitor } from './site.js';

/** What Hoistway does to a page. */
export interface Explanation extends PageReport {
  /** After redirects. */
  url: string;
  /** The hosts of its files that `remote.enabled` would read. */
  readableHosts?: string[];
  /** With `convert` on. */
  images?: ImageReport[];
}

/** Where any redirects end, and the visitor with the cookies that they set. */
export interface Arrival {
  site: Site;
  url: URL;
  visitor: Visitor;
}

export type Server = Pick<Settings, 'origin' | 'originCa'>;

const maxRedirects = 10;

const isHtml = (headers: IncomingHttpHeaders): boolean =>
  /^text\/html\b/i.test(headers['content-type'] ?? '');

export class Sites {
  private readonly open = new Map<string, Site>();

  /**
   * `settingsFor` gives the settings for a site, with the server to ask as their origin. `behind`
   * is asked for another server where Hoistway answers in that one's place.
   */
  constructor(
    private readonly settingsFor: (site: URL) => Settings,
    private readonly access: Access,
    private readonly behind: (site: URL) => Server | undefined = () => undefined,
  ) {}

  private async start(url: URL, server?: Server): Promise<Site> {
    const home = new URL(url.origin);
    const settings = { ...this.settingsFor(home), ...server };
    const site = await Site.open(home, settings, this.access.passFor(home));
    this.open.set(url.origin, site);
    return site;
  }

  /** A site's first answer decides which server is asked from then on. */
  private async fetch(
    url: URL,
    visitor: Visitor,
    wanted?: (headers: IncomingHttpHeaders) => boolean,
  ): Promise<Fetched & { site: Site }> {
    const known = this.open.get(url.origin);
    const site = known ?? (await this.start(url));
    const fetched = await site.fetch(site.direct, url, visitor, wanted);
    const server = !known && fetched.headers['x-hoistway'] && this.behind(site.url);
    if (!server) return { ...fetched, site };
    await this.start(url, server);
    await site.close();
    return this.fetch(url, visitor, wanted);
  }

  /** Fetches from the site itself, following redirects with the cookies that they set. */
  async follow(
    first: URL,
    stranger: Visitor,
    wanted?: (headers: IncomingHttpHeaders) => boolean,
  ): Promise<Fetched & Arrival> {
    let url = first;
    const cookies = new Map<string, string>();
    for (let redirects = 0; redirects <= maxRedirects; redirects++) {
      const given = this.access.passFor(url)?.cookies ?? [];
      const cookie = cookieLine(new Map([...given, ...cookies]));
      const visitor = cookie ? { ...stranger, cookie } : stranger;
      const fetched = await this.fetch(url, visitor, wanted);
      const { location } = fetched.headers;
      if (fetched.status < 300 || fetched.status > 399 || !location)
        return { ...fetched, url, visitor };
      for (const [name, value] of setCookiesIn(fetched.headers)) cookies.set(name, value);
      const next = typedAddress(URL.parse(location, url.href)?.href ?? location);
      next.username = next.password = '';
      if (next.hostname !== url.hostname) cookies.clear();
      url = next;
    }
    throw cannotCheck(`${first.href} redirects without end.`);
  }

  /** Where a device ends up, if that is a page. */
  async arrive(first: URL, width: Width): Promise<Arrival> {
    const stranger = visitorOf(width);
    const { site, url, visitor, status, headers } = await this.follow(first, stranger, isHtml);
    const whom = width === 'phone' ? ' a phone' : '';
    if (status === 401) {
      const mend = this.access.passFor(url)
        ? 'Give a name and password that it accepts, with --user.'
        : 'Give that address itself: --user, --header and --cookie go only to those given.';
      throw cannotCheck(`${url.href} asks for a password. ${mend}`);
    }
    if (status !== 200)
      throw cannotCheck(`${url.href} answers${whom} with status ${status}, not a page.`);
    if (!isHtml(headers)) {
      throw cannotCheck(`${url.href} is not HTML, but ${headers['content-type'] ?? 'of no type'}.`);
    }
    return { site, url, visitor };
  }

  async explain(first: URL): Promise<Explanation> {
    const { site, url, visitor } = await this.arrive(first, 'desktop');
    const record = await site.rewrite(url, visitor);
    if (record.reason === 'already-rewritten') {
      const mend =
        site.settings.origin === url.origin
          ? 'Name its server with --origin.'
          : `Name the server behind ${site.settings.origin} with --origin.`;
      throw cannotCheck(`${url.href} is behind Hoistway already. ${mend}`);
    }
    const { changes = {}, sheets = [], scripts = [] } = record.page ?? {};
    const { remote } = site.settings;
    const named = new Set(
      [...sheets, ...scripts].map((file) => URL.parse(file.url ?? '')?.host ?? ''),
    );
    const hosts = remote.enabled ? [] : remote.hosts.filter((host) => named.has(host));
    const readableHosts = hosts.length > 0 ? hosts : undefined;
    return { url: url.href, reason: record.reason, changes, sheets, scripts, readableHosts };
  }

  /** The page's explanation, with what is saved on the images that it names. */
  async explainWithImages(first: URL): Promise<Explanation> {
    const page = await this.explain(first);
    const { site, url, visitor } = await this.arrive(first, 'desktop');
    if (!site.settings.convert.enabled) return page;
    const proxy = await site.through();
    const named = imagesNamedIn(await site.fetch(proxy, url, visitor), url);
    return { ...page, images: await convertImages(site, proxy, named, visitor) };
  }

  async close(): Promise<void> {
    for (const site of this.open.values()) await site.close();
  }
}
