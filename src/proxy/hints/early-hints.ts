/** Repeats pages' last Link hints as 103 Early Hints, while PHP is still working. */
import { LRUCache } from 'lru-cache';
import { type Headers, joined, members } from '../../http/headers.js';
import type { Exchange } from '../exchange.js';
import { isForAsset } from '../page/eligibility.js';

const ttl = 10 * 60_000;
/** A hint counts as the site's if each of its last pages had it. */
const [minPages, maxPages] = [2, 16];

const reticent = /^(no-referrer|same-origin|origin|strict-origin)$/;

type Recent = Map<string, string[]>;

const weightOf = (key: string, hints: string[]): number =>
  key.length + hints.join().length + 64 * (hints.length + 2);

export class EarlyHints {
  private readonly pages = new LRUCache<string, string[]>({
    maxSize: 4 * 1024 * 1024,
    sizeCalculation: (hints, key) => weightOf(key, hints),
    ttl,
  });
  private readonly sites = new LRUCache<string, Recent>({
    maxSize: 1024 * 1024,
    sizeCalculation: (recent, key) =>
      [...recent].reduce((sum, page) => sum + weightOf(...page), key.length + 64),
    ttl,
  });

  send(exchange: Exchange): void {
    const { request, reason, headers, target } = exchange;
    // Only a browser's navigation can use a 103, and some programs take it for the final answer.
    // HTTP/1.0 has no interim responses.
    const isNavigation = headers['sec-fetch-mode'] === 'navigate';
    if (reason !== undefined || !isNavigation || request.raw.httpVersion === '1.0') return;
    if (isForAsset(exchange.path, headers)) return;
    const site = siteOf(exchange);
    const link = this.pages.get(site + target) ?? this.commonTo(site);
    if (link.length > 0) exchange.reply.raw.writeEarlyHints({ link });
  }

  /** Only a page that anyone would get may shape another visitor's hints. */
  learn(exchange: Exchange, status: number, origin: Headers, given: string[]): void {
    const { cookie, authorization } = exchange.headers;
    const personal = /private|no-store/i.test(joined(origin['cache-control']) ?? '');
    if (cookie || authorization || origin['set-cookie'] || personal || exchange.pending) return;
    const site = siteOf(exchange);
    // A 103 is acted on under the default policy, which may send a Referer that the page's would not.
    const isReticent = members(origin['referrer-policy']).some((one) => reticent.test(one));
    const hints = isReticent ? [] : structuredClone(given);
    this.pages.set(site + exchange.target, hints);
    if (status !== 200) return;

    // By path, so that one page under many queries cannot pass for the whole site.
    const others = [...(this.sites.get(site) ?? [])].filter(([path]) => path !== exchange.path);
    this.sites.set(site, new Map([...others.slice(1 - maxPages), [exchange.path, hints]]));
  }

  private commonTo(site: string): string[] {
    const [first = [], ...others] = this.sites.get(site)?.values() ?? [];
    if (others.length + 1 < minPages) return [];
    // Two pages may well share a picture that a third lacks.
    return first.filter(
      (hint) => !hint.includes('as=image') && others.every((hints) => hints.includes(hint)),
    );
  }
}

function siteOf({ headers }: Exchange): string {
  return [headers['x-forwarded-proto'], headers['x-forwarded-host'], headers.host, ''].join(' ');
}
