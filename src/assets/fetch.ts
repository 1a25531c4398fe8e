/** Fetches a file, with its redirects and its validators. A subclass says which server to ask, and how. */
import type { Dispatcher } from 'undici';
import type { IncomingHttpHeaders } from 'undici/types/header.js';
import { joined } from '../http/headers.js';
import type { CoreSettings } from '../settings/core.js';
import { type Sharing } from './freshness.js';
import type { Refusal } from './kinds/kind.js';
import type { AnyKind, AssetReason, Found } from './kinds/list.js';
import type { Site } from './loader.js';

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

/** A file as one fetcher gets it. */
export interface Located extends Wanted {
  fetcher: Fetcher;
  /** All but its URL, kind and encoding that its content may depend on. */
  scope: string;
  /** Files of one family are versions of each other. The cache refuses a flood of versions. */
  family: string;
  terms: CoreSettings['cache'];
  /** Replaces `terms.waitMs`, unless the file's last fetch was quick and did not fail. */
  waitMsUnlessQuick?: number;
}

export abstract class Fetcher {
  constructor(private readonly limits: CoreSettings['limits']) {}

  /** Only a fetcher that reads from other hosts has it. See `Loader.isExternal`. */
  isExternal?(url: URL): boolean;

  /** Undefined for a file that this fetcher does not fetch. */
  abstract locate(wanted: Wanted): Located | undefined;

  protected abstract ask(
    url: URL,
    site: Site,
    headers: IncomingHttpHeaders,
    signal: AbortSignal,
  ): Promise<Dispatcher.ResponseData>;

  protected abstract mayFollow(target: URL, wanted: Wanted): boolean;

  protected abstract sharingOf(headers: IncomingHttpHeaders, url: URL, wanted: Wanted): Sharing;

  async fetch(
    wanted: Wanted,
    signal: AbortSignal,
    stored: Stored | undefined,
    release: () => void,
  ): Promise<Fetched> {
    const { site, kind, encoding } = wanted;
    let { url } = wanted;
    let varies = false;
    for (let redirects = 0; redirects <= maxRedirects; redirects++) {
      const known = stored?.url.href === url.href ? stored.headers : undefined;
      const ask = (more: IncomingHttpHeaders): Promise<Dispatcher.ResponseData> =>
        this.ask(url, site, { ...kind.asks, ...more }, signal);
      const response = await ask(conditions(known));
      const { statusCode, headers, body } = response;
      const hasContent = statusCode === 200 || (statusCode === 206 && !!kind.asks.range);
      const isOfKind = kind.type.test(joined(headers['content-type']) ?? '');
      const current = statusCode === 304 && known ? { ...known, age: '0', ...headers } : headers;
      const sharing = this.sharingOf(current, url, wanted);
      const refused = sharing.reason && { reason: sharing.reason, header: sharing.header };
      // A redirect may be what tells visitors apart.
      varies ||= sharing.varies === true;
      if (hasContent && isOfKind && !refused) {
        const { limits } = this;
        const reading = { url, page: site.url, encoding, limits, release };
        const received = await kind.receive(response, reading, (range) => ask({ range }));
        return 'reason' in received ? received : { ...received, url, headers, varies };
      }
      void body.dump().catch(() => undefined);

      if (hasContent) return isOfKind && refused ? refused : { reason: kind.otherType };
      if (statusCode === 304 && known) return refused ?? { url, headers: current, varies };
      if (![301, 302, 303, 307, 308].includes(statusCode)) {
        return { reason: 'fetch-failed', isTemporary: statusCode >= 500 || statusCode === 429 };
      }
      if (refused?.reason === 'private') return refused;
      const target = URL.parse(joined(headers.location) ?? '', url.href);
      if (!target || !this.mayFollow(target, wanted)) return { reason: 'foreign' };
      url = target;
    }
    return { reason: 'fetch-failed' };
  }
}

function conditions(known: IncomingHttpHeaders = {}): IncomingHttpHeaders {
  const etag = joined(known.etag);
  const modified = joined(known['last-modified']);
  return {
    ...(etag && { 'if-none-match': etag }),
    ...(modified && { 'if-modified-since': modified }),
  };
}
