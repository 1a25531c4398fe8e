/** Asks the configured origin for a file. A URL only ever chooses the path, never the server. */
import type { Dispatcher } from 'undici';
import type { IncomingHttpHeaders } from 'undici/types/header.js';
import type { CoreSettings } from '../settings/core.js';
import { sharingOf } from './freshness.js';
import type { Refusal } from './kinds/kind.js';
import type { AnyKind, AssetReason, Found } from './kinds/list.js';
import type { Site } from './loader.js';
import { joined } from '../http/headers.js';

const maxRedirects = 3;

export interface Wanted {
  url: URL;
  site: Site;
  kind: AnyKind;
  encoding: string | undefined;
}

/** The response that a cached file came from. */
export interface Stored {
  url: URL;
  headers: IncomingHttpHeaders;
}

export type Fetched =
  /** Where nothing is `loaded`, the stored file still holds. */
  | (Stored & { loaded?: Found; varies: boolean; isUnsettled?: boolean })
  | (Refusal<AssetReason> & { header?: string });

export function isServedByOrigin(url: URL, site: Site, settings: CoreSettings): boolean {
  // A browser blocks plain HTTP in an HTTPS page, and credentials are the visitor's business.
  if (url.protocol !== 'https:' && url.protocol !== site.url.protocol) return false;
  if (url.username || url.password) return false;
  return (
    url.host === site.url.host ||
    settings.cache.hosts.some((host) => host.toLowerCase() === url.host)
  );
}

export class Fetcher {
  constructor(
    private readonly settings: CoreSettings,
    private readonly dispatcher: Dispatcher,
  ) {}

  async fetch(
    { url: first, site, kind, encoding }: Wanted,
    signal: AbortSignal,
    stored: Stored | undefined,
    release: () => void,
  ): Promise<Fetched> {
    let url = first;
    let varies = false;
    for (let redirects = 0; redirects <= maxRedirects; redirects++) {
      const known = stored?.url.href === url.href ? stored.headers : undefined;
      const own = requestHeaders(url, site);
      const ask = (more: IncomingHttpHeaders): Promise<Dispatcher.ResponseData> =>
        this.dispatcher.request({
          origin: this.settings.origin,
          path: url.pathname + url.search,
          method: 'GET',
          headers: { ...own, ...kind.asks, ...more },
          signal,
        });
      const response = await ask(conditions(known));
      const { statusCode, headers, body } = response;
      const hasContent = statusCode === 200 || (statusCode === 206 && !!kind.asks.range);
      const isOfKind = kind.type.test(joined(headers['content-type']) ?? '');
      const current = statusCode === 304 && known ? { ...known, age: '0', ...headers } : headers;
      const sharing = sharingOf(current, kind.isCopied, 'authorization' in own);
      const refused = sharing.reason && { reason: sharing.reason, header: sharing.header };
      // A redirect may be what tells visitors apart.
      varies ||= sharing.varies === true;
      if (hasContent && isOfKind && !refused) {
        const { limits } = this.settings;
        const reading = { url, page: site.url, encoding, limits, release };
        const received = await kind.receive(response, reading, (range) => ask({ range }));
        return 'reason' in received ? received : { ...received, url, headers, varies };
      }
      void body.dump().catch(() => undefined);

      if (hasContent) return isOfKind && refused ? refused : { reason: kind.otherType };
      if (statusCode === 304 && known) return refused ?? { url, headers: current, varies };
      if (![301, 302, 303, 307, 308].includes(statusCode)) {
        return { reason: 'fetch-failed', passing: statusCode >= 500 || statusCode === 429 };
      }
      if (refused?.reason === 'private') return refused;
      const target = URL.parse(joined(headers.location) ?? '', url.href);
      if (!target || !isServedByOrigin(target, site, this.settings)) return { reason: 'foreign' };
      url = target;
    }
    return { reason: 'fetch-failed' };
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

function conditions(known: IncomingHttpHeaders = {}): IncomingHttpHeaders {
  const etag = joined(known.etag);
  const modified = joined(known['last-modified']);
  return {
    ...(etag && { 'if-none-match': etag }),
    ...(modified && { 'if-modified-since': modified }),
  };
}
