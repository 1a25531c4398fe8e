/** Serves the files under the reserved path. */
import { LRUCache } from 'lru-cache';
import { readBundlePath } from '../assets/bundle-url.js';
import { buildBundle } from '../assets/bundle.js';
import { fontServices } from '../assets/font-services.js';
import type { Loader, Site } from '../assets/loader.js';
import { isServedByOrigin } from '../assets/origin-fetcher.js';
import { encodeBody } from '../http/codings/encode.js';
import { bestCoding } from '../http/codings/negotiate.js';
import { digestOf } from '../http/codings/segments.js';
import type { Settings } from '../config/schema.js';
import { type Headers, joined } from '../http/headers.js';
import type { Exchange } from './exchange.js';
import { siteOf } from './forward/address.js';
import { entityTag } from './page/conditional.js';
import { send } from './page/send.js';
import type { Services } from './services.js';

const encoded = new LRUCache<string, Buffer>({
  maxSize: 8 * 1024 * 1024,
  sizeCalculation: (body) => body.length + 256,
});

export async function serveBundle(
  exchange: Exchange,
  { settings, cache, sources, credentials }: Services,
): Promise<void> {
  const { method, raw } = exchange.request;
  const bundle = method === 'GET' || method === 'HEAD' ? readBundlePath(exchange.path) : undefined;
  const site = bundle && siteOf(exchange.target, exchange.headers);
  // With credentials it only learns that the sheets are there: the answer imports them.
  const built =
    site &&
    (await buildBundle(
      bundle,
      site.url,
      withoutLibraries(
        cache.loaderFor(credentials?.siteFor(exchange.headers, site) ?? site, sources, 'patient'),
        site,
        settings,
      ),
      settings.limits.sheetBytes,
    ));
  if (!built) {
    const headers = {
      'content-type': 'text/plain; charset=utf-8',
      'cache-control': 'no-store',
      'x-hoistway': (exchange.outcome = 'bundle; unknown'),
    };
    return send(exchange, 404, headers, Buffer.from('404 Not Found\n'));
  }

  const exact = built.content === bundle.content;
  const coding = bestCoding(joined(raw.headers['accept-encoding']));
  const etag = entityTag(built.content ?? digestOf(Buffer.concat(built.chunks)), coding);
  const headers: Headers = {
    'content-type': 'text/css; charset=utf-8',
    'cache-control': exact ? 'public, max-age=31536000, immutable' : 'no-cache',
    'x-content-type-options': 'nosniff',
    'x-hoistway': (exchange.outcome = exact ? 'bundle' : 'bundle; changed'),
    vary: 'Accept-Encoding',
    etag,
  };
  if (coding !== 'identity') headers['content-encoding'] = coding;
  const body = encoded.get(etag) ?? (await encodeBody(Buffer.concat(built.chunks), coding));
  encoded.set(etag, body);
  send(exchange, 200, headers, body);
}

/** Nothing of another host's is served from here, but for the faces that a sheet of the site imports. */
function withoutLibraries(loader: Loader, site: Site, settings: Settings): Loader {
  const isAllowed = (url: URL): boolean =>
    isServedByOrigin(url, site, settings) || fontServices.has(url.host);
  return {
    load: (kind, url, ...rest) =>
      isAllowed(url) ? loader.load(kind, url, ...rest) : ('foreign' as never),
  };
}
