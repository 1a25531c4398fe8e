/** Which stored page a request may get, if any. */
import { type Headers, joined } from '../../../http/headers.js';
import { matchesPattern } from '../../../settings/pattern.js';
import type { PageCacheSettings } from '../settings.js';
import { analyticsCookies, analyticsParameters, personalCookie } from './harmless.js';
import type { CacheReason } from './reasons.js';

export interface WantedPage {
  /** Equal for requests that get the same page, but for what the response's `Vary` names. */
  key: string;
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

/** PHP reads `_` and `.` in a header's name as `-`, so such a name can pass for any other. */
const unkeyable =
  /[_.]|^(range|if-.*|transfer-encoding|x-(original|rewrite)-ur[il]|x-(original-)?host|x-(http-)?method(-override)?|x-wp-nonce|x-pjax|hx-request|turbo-frame)$/;
const asksForHtml = /^(text\/html|\*\/\*|$)/i;
/** What `wp_is_mobile()` looks for. */
const mobile = /Mobile|Android|Silk\/|Kindle|BlackBerry|Opera Mini|Opera Mobi/;
const tablet = /iPad|Tablet|Silk\/|Kindle/;

function deviceOf(headers: Headers): string {
  const agent = joined(headers['user-agent']) ?? '';
  if (!mobile.test(agent)) return headers['sec-ch-ua-mobile'] === '?1' ? 'hinted' : 'desktop';
  const kind = tablet.test(agent) || !agent.includes('Mobi') ? 'tablet' : 'phone';
  // WordPress believes the hint since 6.4.
  return (headers['sec-ch-ua-mobile'] ?? '?1') === '?1' ? kind : `wide ${kind}`;
}

function listing(patterns: string[]): (name: string) => boolean {
  const exact = new Set(patterns);
  const open = patterns.filter((pattern) => pattern.includes('*'));
  return (name) => exact.has(name) || open.some((pattern) => matchesPattern(pattern, name));
}

export class Keys {
  private readonly isHarmlessCookie;
  private readonly isHarmlessParameter;
  private readonly isVariantCookie;
  private readonly variantHeaders: string[];
  private readonly scope: string;

  /** `source` names the configured site and its origin. */
  constructor(settings: PageCacheSettings, source: string) {
    this.isHarmlessCookie = listing([...analyticsCookies, ...settings.harmlessCookies]);
    this.isHarmlessParameter = listing([...analyticsParameters, ...settings.harmlessParameters]);
    this.isVariantCookie = listing(settings.variantCookies);
    this.variantHeaders = settings.variantHeaders.map((name) => name.toLowerCase());
    // A page from before a header was listed may have been made for any value of it. And one
    // from before the lifetime was lowered would outlast it.
    this.scope = [source, settings.lifetimeMs, ...this.variantHeaders.toSorted()].join(' ');
  }

  read(path: string, query: string, headers: Headers): WantedPage | Bypass {
    if (headers.authorization !== undefined) return { reason: 'authorization' };
    if (!asksForHtml.test(joined(headers.accept) ?? '')) return { reason: 'not-a-page' };
    if (query && !this.isHarmless(query)) return { reason: 'query' };
    if (Number(headers['content-length']) > 0) return { reason: 'header' };
    if (/no-store/i.test(joined(headers['cache-control']) ?? '')) return { reason: 'header' };

    const claims: string[] = [];
    for (const name in headers) {
      if (this.variantHeaders.includes(name)) claims.push(`${name}:${joined(headers[name])}`);
      else if (unkeyable.test(name)) return { reason: 'header' };
      else if (name === 'forwarded')
        claims.push(joined(headers[name])!.replace(/\b(for|by)=[^;,]*/gi, ''));
      else if (name.startsWith('x-forwarded-') && name !== 'x-forwarded-for')
        claims.push(`${name}:${joined(headers[name])}`);
    }

    const variants: string[] = [];
    const unknown: string[] = [];
    for (const part of joined(headers.cookie)?.split(';') ?? []) {
      const pair = part.trim();
      // Without an equals sign, all of it is a value.
      const name = pair.slice(0, Math.max(0, pair.indexOf('=')));
      if (personalCookie.test(name)) unknown.push(name);
      else if (this.isVariantCookie(name)) variants.push(pair);
      else if (pair && !this.isHarmlessCookie(name)) unknown.push(name);
    }
    if (unknown.length > 0) return { reason: 'cookie', cookies: unknown };

    // Of two cookies with one name, PHP takes the first, so those keep their order.
    const nameOf = (pair: string): string => pair.slice(0, pair.indexOf('='));
    const cookie = variants.sort((a, b) => nameOf(a).localeCompare(nameOf(b))).join('; ');
    const key = `${this.scope}\n${joined(headers.host)}\n${path}\n${deviceOf(headers)}\n${cookie}\n${claims.sort().join('\n')}`;
    return { key, path, headers, cookie: cookie || undefined };
  }

  private isHarmless(query: string): boolean {
    const parameters = query.slice(1).split('&');
    return parameters.every((one) => !one || this.isHarmlessParameter(one.split('=', 1)[0]!));
  }
}

/** The request that a page is fetched with, so that nothing of this visitor's can get into it. */
export function plainHeaders({ headers, cookie }: WantedPage): Headers {
  const plain: Headers = { ...headers, cookie };
  delete plain.referer;
  if (cookie === undefined) delete plain.cookie;
  return plain;
}

/** The key of the one form that a response with this `Vary` has for the request. */
export function variantKey({ key, headers }: WantedPage, vary: readonly string[]): string {
  if (vary.length === 0) return key;
  return `${key}\n\n${JSON.stringify(vary.map((name) => [name, headers[name] ?? null]))}`;
}
