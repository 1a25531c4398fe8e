/**
 * Who may gain from `originCredentials`: only a visitor who sent the very same ones. That the origin
 * gave someone a page says nothing of the files that it links, which may be guarded apart.
 */
import type { Site } from '../assets/loader.js';
import { type Headers, joined } from '../http/headers.js';
import { isSameSecret } from '../http/secret.js';
import type { OriginResponse } from './forward/forward.js';
import { markPrivate } from './page/lifetime.js';

/** A cache in front heeds these before Cache-Control. */
const forSharedCaches = /^(.+-cache-control|surrogate-control|edge-control|x-accel-expires)$/;

export class Credentials {
  readonly #secret: string;

  constructor(userAndPassword: string) {
    this.#secret = userAndPassword;
  }

  /** The site as this visitor may see it. Its headers are in each file's key, so no copy is shared. */
  siteFor(request: Headers, site: Site): Site {
    const [, given] = /^basic +(\S+)$/i.exec(joined(request.authorization) ?? '') ?? [];
    if (!given || !isSameSecret(Buffer.from(given, 'base64'), this.#secret)) return site;
    const authorization = `Basic ${Buffer.from(this.#secret).toString('base64')}`;
    return { ...site, headers: { ...site.headers, authorization } };
  }

  /** The same for a page, which it keeps out of shared caches where it may hold guarded CSS. */
  siteForPage(request: Headers, { statusCode, headers }: OriginResponse, site: Site): Site {
    // The origin may refuse a visitor who knows the password, as by their address.
    const opened = statusCode === 200 ? this.siteFor(request, site) : site;
    if (opened === site) return site;
    for (const name of Object.keys(headers)) if (forSharedCaches.test(name)) delete headers[name];
    markPrivate(headers);
    return opened;
  }
}
