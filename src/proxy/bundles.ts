/** Serves bundles of sheets, and answers any path under `/_hoistway/` that is nobody's. */
import { LRUCache } from 'lru-cache';
import { readBundlePath } from '../assets/bundle-url.js';
import { buildBundle } from '../assets/bundle.js';
import { fontServices } from '../assets/font-services.js';
import type { Loader, Site } from '../assets/loader.js';
import { isServedByOrigin } from '../assets/origin-fetcher.js';
import { digestOf } from '../digest.js';
import { encodeBody } from '../http/codings/encode.js';
import type { Headers } from '../http/headers.js';
import type { CoreSettings } from '../settings/core.js';
import { type Answer, served, textAnswer } from './answer.js';
import { siteOf } from './forward/address.js';
import { entityTag } from './page/conditional.js';
import type { Visit } from './visit.js';

const encoded = new LRUCache<string, Buffer>({
  maxSize: 8 * 1024 * 1024,
  sizeCalculation: (body) => body.length + 256,
});

const unknownPath = textAnswer(404, '404 Not Found', served('bundle', 'unknown'));

export async function answerWithBundle(visit: Visit): Promise<Answer> {
  const { method, path, target, headers: asked } = visit;
  const { settings, cache, sources, credentials } = visit.services;
  const bundle = method === 'GET' || method === 'HEAD' ? readBundlePath(path) : undefined;
  const site = siteOf(target, asked);
  if (!bundle || !site) return unknownPath;
  // Guarded sheets are never joined. Credentials only show that they exist, and the answer imports them.
  const files = cache.loaderFor(credentials?.siteFor(asked, site) ?? site, sources, 'patient');
  const loader = withoutLibraries(files, site, settings);
  const built = await buildBundle(bundle, site.url, loader, settings.limits.sheetBytes);
  if (!built) return unknownPath;

  const exact = built.content === bundle.content;
  const coding = visit.codings.best;
  const etag = entityTag(built.content ?? digestOf(Buffer.concat(built.chunks)), coding);
  const headers: Headers = {
    'content-type': 'text/css; charset=utf-8',
    'cache-control': exact ? 'public, max-age=31536000, immutable' : 'no-cache',
    'x-content-type-options': 'nosniff',
    vary: 'Accept-Encoding',
    etag,
  };
  if (coding !== 'identity') headers['content-encoding'] = coding;
  const body = encoded.get(etag) ?? (await encodeBody(Buffer.concat(built.chunks), coding));
  encoded.set(etag, body);
  const outcome = exact ? served('bundle') : served('bundle', 'changed');
  return { status: 200, headers, body, outcome };
}

/** Nothing of another host's is served from here, but for the faces that a sheet of the site imports. */
function withoutLibraries(loader: Loader, site: Site, settings: CoreSettings): Loader {
  const isAllowed = (url: URL): boolean =>
    isServedByOrigin(url, site, settings) || fontServices.has(url.host);
  return {
    load: (kind, url, ...rest) =>
      isAllowed(url) ? loader.load(kind, url, ...rest) : ('foreign' as never),
  };
}
