/** Asks the configured origin for a file. A URL only ever chooses the path, never the server. */
import type { IncomingHttpHeaders } from 'node:http';
import type { Dispatcher } from 'undici';
import { digestOf } from '../digest.js';
import type { CoreSettings } from '../settings/core.js';
import { Fetcher, type Located, type Wanted } from './fetch.js';
import { type Sharing, sharingOf } from './freshness.js';
import type { Site } from './loader.js';

export function isServedByOrigin(url: URL, site: Site, settings: CoreSettings): boolean {
  // A browser blocks plain HTTP in an HTTPS page, and credentials are the visitor's business.
  if (url.protocol !== 'https:' && url.protocol !== site.url.protocol) return false;
  return !url.username && !url.password && isOriginHost(url, site.url, settings);
}

export function isOriginHost(url: URL | null, page: URL, { cache }: CoreSettings): boolean {
  return url?.host === page.host || cache.hosts.some((host) => host.toLowerCase() === url?.host);
}

export class OriginFetcher extends Fetcher {
  /** A page asks for all its files in a row, so the scope is built once for them. */
  private last: { site: Site; scope: string } | undefined;

  constructor(
    private readonly settings: CoreSettings,
    private readonly dispatcher: Dispatcher,
  ) {
    super(settings.limits);
  }

  locate({ url, site, kind, encoding }: Wanted): Located | undefined {
    const { settings } = this;
    if (!isServedByOrigin(url, site, settings)) return undefined;
    if (site !== this.last?.site) {
      const scope = [settings.origin, site.url.origin, ...Object.entries(site.headers)].join('\n');
      // It is a part of each file's key, which is the quicker to look up the shorter it is.
      this.last = { site, scope: digestOf(scope) };
    }
    const { scope } = this.last;
    const family = `${url.pathname} ${site.url.host}`;
    return { url, site, kind, encoding, scope, family, fetcher: this, terms: settings.cache };
  }

  protected ask(
    url: URL,
    site: Site,
    headers: IncomingHttpHeaders,
    signal: AbortSignal,
  ): Promise<Dispatcher.ResponseData> {
    return this.dispatcher.request({
      origin: this.settings.origin,
      path: url.pathname + url.search,
      method: 'GET',
      headers: { ...requestHeaders(url, site), ...headers },
      signal,
    });
  }

  protected mayFollow(target: URL, { site }: Wanted): boolean {
    return isServedByOrigin(target, site, this.settings);
  }

  protected sharingOf(headers: IncomingHttpHeaders, url: URL, { kind, site }: Wanted): Sharing {
    return sharingOf(headers, kind.isCopied, 'authorization' in requestHeaders(url, site));
  }
}

function requestHeaders(url: URL, site: Site): IncomingHttpHeaders {
  const { authorization, ...naming } = site.headers;
  return {
    ...naming,
    // A browser would not send the site's credentials to one of `cache.hosts` either.
    ...(authorization !== undefined && url.origin === site.url.origin && { authorization }),
    'accept-encoding': 'identity',
    'user-agent': 'Hoistway',
  };
}
