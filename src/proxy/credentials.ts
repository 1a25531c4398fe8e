/**
 * Who may gain from `originCredentials`: only a visitor who sent the very same ones. That the origin
 * gave someone a page says nothing of the files that it links, which may be guarded apart.
 */
import { createHash, timingSafeEqual } from 'node:crypto';
import type { Site } from '../assets/loader.js';
import { type Headers, joined } from '../http/headers.js';
import type { OriginResponse } from './forward/forward.js';
import { markPrivate } from './page/lifetime.js';

/** A cache in front heeds these before Cache-Control. */
const forSharedCaches = /^(.+-cache-control|surrogate-control|edge-control|x-accel-expires)$/;

const digestOf = (bytes: Buffer): Buffer => createHash('sha256').update(bytes).digest();

export class Credentials {
  readonly #authorization: string;
  readonly #digest: Buffer;

  constructor(userAndPassword: string) {
    const bytes = Buffer.from(userAndPassword);
    this.#authorization = `Basic ${bytes.toString('base64')}`;
    this.#digest = digestOf(bytes);
  }

  /** The site as this visitor may see it. Its headers are in each file's key, so no copy is shared. */
  siteFor(request: Headers, site: Site): Site {
    const [, given] = /^basic +(\S+)$/i.exec(joined(request.authorization) ?? '') ?? [];
    if (!given || !timingSafeEqual(digestOf(Buffer.from(given, 'base64')), this.#digest)) {
      return site;
    }
    return { ...site, headers: { ...site.headers, authorization: this.#authorization } };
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
