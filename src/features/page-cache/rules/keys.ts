/** Which stored page a request may get, if any. */
import proxyAddr from '@fastify/proxy-addr';
import { type Headers, joined } from '../../../http/headers.js';
import { readTarget } from '../../../proxy/forward/address.js';
import type { Visit } from '../../../proxy/visit.js';
import type { Cookies } from '../cookies/cookies.js';
import type { PageCacheSettings } from '../settings.js';
import { analyticsParameters } from './harmless.js';
import { listing } from './listing.js';
import type { CacheReason } from './reasons.js';

export interface WantedPage {
  /** Equal for requests that get the same page, but for what the response's `Vary` names. */
  key: string;
  /** The start of the key, which all forms of the page share. */
  url: string;
  path: string;
  /** The visitor's. */
  headers: Headers;
  /** The cookies that pick a variant. */
  cookie: string | undefined;
}

export interface Bypass {
  reason: CacheReason;
  /** The names of the cookies that caused it. */
  cookies?: string[];
}

/** It is part of each key, so that a page which was stored under other rules is a miss. */
const version = 2;

/** PHP reads `_` and `.` in a header's name as `-`, so such a name can pass for any other. */
const unkeyable =
  /[_.]|^(range|if-.*|transfer-encoding|x-(http-)?method(-override)?|x-wp-nonce|x-pjax|hx-request|turbo-frame)$/;
/** Some load balancers repeat the request's URL in these, and some applications take them for it. */
export const repeatsUrl = /^x-((original|rewrite)-ur[il]|(original-)?host)$/;
/** What a CDN or a load balancer says of the scheme. Many a `wp-config.php` turns HTTPS on by one of these. */
export const tellsScheme = /-(proto(col)?|scheme|ssl|https)$|^cf-visitor$/;
const asksForHtml = /^(text\/html|\*\/\*|$)/i;
/** What `wp_is_mobile()` looks for. */
const mobile = /Mobile|Android|Silk\/|Kindle|BlackBerry|Opera Mini|Opera Mobi/;
const tablet = /iPad|Tablet|Silk\/|Kindle/;

export function deviceOf(headers: Headers): string {
  const agent = joined(headers['user-agent']) ?? '';
  if (!mobile.test(agent)) return headers['sec-ch-ua-mobile'] === '?1' ? 'hinted' : 'desktop';
  const kind = tablet.test(agent) || !agent.includes('Mobi') ? 'tablet' : 'phone';
  // WordPress believes the hint since 6.4.
  return (headers['sec-ch-ua-mobile'] ?? '?1') === '?1' ? kind : `wide ${kind}`;
}

function agreesWithRequest(name: string, { target, headers }: Visit): boolean {
  const value = joined(headers[name]) ?? '';
  const isOwnHost = (host: string): boolean =>
    host === headers.host || host === headers['x-forwarded-host'];
  if (name.endsWith('host')) return isOwnHost(value);
  const named = readTarget(value);
  return named.target === target && (named.host === undefined || isOwnHost(named.host));
}

export const addressOf = ({ exchange, services }: Visit): string =>
  proxyAddr(exchange.request.raw, services.trusts) ?? '';

export const parametersOf = (query: string): string[] =>
  query
    .slice(1)
    .split('&')
    .flatMap((one) => (one ? one.split('=', 1) : []));

export class Keys {
  private readonly isHarmlessParameter;
  private readonly isReadParameter;
  private readonly variantHeaders: string[];
  private readonly scope: string;

  /** `source` names the configured site and its origin. */
  constructor(
    settings: PageCacheSettings,
    source: string,
    private readonly cookies: Cookies,
  ) {
    const { lifetimeMs, ignoredCookies } = settings;
    this.isHarmlessParameter = listing([...analyticsParameters, ...settings.harmlessParameters]);
    this.isReadParameter = listing(settings.readParameters);
    this.variantHeaders = settings.variantHeaders.map((name) => name.toLowerCase());
    // A page from before a header was listed may have been made for any value of it. One from
    // before the lifetime was lowered would outlast it, and one may lack a cookie that was ignored.
    const lists = [this.variantHeaders.toSorted(), ignoredCookies.toSorted()];
    this.scope = [version, source, lifetimeMs, ...lists].join(' ');
  }

  read(visit: Visit): WantedPage | Bypass {
    const { path, target, headers } = visit;
    if (headers.authorization !== undefined) return { reason: 'authorization' };
    if (!asksForHtml.test(joined(headers.accept) ?? '')) return { reason: 'not-a-page' };
    if (target !== path && !this.isHarmless(target.slice(path.length))) return { reason: 'query' };
    if (Number(headers['content-length']) > 0) return { reason: 'header' };
    if (/no-store/i.test(joined(headers['cache-control']) ?? '')) return { reason: 'header' };

    const claims: string[] = [];
    for (const name in headers) {
      if (this.variantHeaders.includes(name)) claims.push(`${name}:${joined(headers[name])}`);
      else if (unkeyable.test(name)) return { reason: 'header' };
      else if (repeatsUrl.test(name)) {
        if (!agreesWithRequest(name, visit)) return { reason: 'header' };
        if (name.endsWith('host')) claims.push(`${name}:${joined(headers[name])}`);
      } else if (name === 'forwarded')
        claims.push(joined(headers[name])!.replace(/\b(for|by)=[^;,]*/gi, ''));
      else if (
        name.startsWith('x-forwarded-') ? name !== 'x-forwarded-for' : tellsScheme.test(name)
      )
        claims.push(`${name}:${joined(headers[name])}`);
    }

    const cookie = headers.cookie ? this.cookies.read(headers, () => addressOf(visit)) : '';
    if (typeof cookie !== 'string') return { reason: 'cookie', cookies: cookie };
    return this.of(visit, cookie, claims);
  }

  /** `claims` are the headers that are part of the key, each as `name:value`. */
  of(
    { headers, path }: Pick<Visit, 'headers' | 'path'>,
    cookie: string,
    claims: string[],
  ): WantedPage {
    const url = this.urlOf({ headers, path });
    const key = `${url}\n${deviceOf(headers)}\n${cookie}\n${claims.sort().join('\n')}`;
    return { key, url, path, headers, cookie: cookie || undefined };
  }

  /** The same form of another page of the host. */
  at(wanted: WantedPage, path: string): WantedPage {
    const url = this.urlOf({ headers: wanted.headers, path });
    return { ...wanted, url, path, key: url + wanted.key.slice(wanted.url.length) };
  }

  urlOf({ headers, path }: Pick<Visit, 'headers' | 'path'>): string {
    return `${this.scope}\n${joined(headers.host)}\n${path}`;
  }

  isHarmless(query: string): boolean {
    return parametersOf(query).every(
      (name) => this.isHarmlessParameter(name) && !this.isReadParameter(name),
    );
  }
}

/** The key of the one form that a response with this `Vary` has for the request. */
export function variantKey({ key, headers }: WantedPage, vary: readonly string[]): string {
  if (vary.length === 0) return key;
  return `${key}\n\n${JSON.stringify(vary.map((name) => [name, headers[name] ?? null]))}`;
}
