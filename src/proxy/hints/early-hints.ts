/** Repeats pages' last Link hints as 103 Early Hints, while PHP is still working. */
import { LRUCache } from 'lru-cache';
import { joined, members } from '../../http/headers.js';
import type { Arrival } from '../arrival.js';
import { isForAsset } from '../page/eligibility.js';
import type { Page } from '../page/page.js';

const ttl = 10 * 60_000;
/** A hint counts as the site's if each of its last pages had it. */
const [minPages, maxPages] = [2, 16];

const hidesReferrer = /^(no-referrer|same-origin|origin|strict-origin)$/;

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

  send(arrival: Arrival): void {
    const { exchange, reason, headers, path, target, isHeldBack } = arrival;
    // Only a browser's navigation can use a 103, and some programs take it for the final answer.
    // HTTP/1.0 has no interim responses.
    const isNavigation = headers['sec-fetch-mode'] === 'navigate';
    if (reason !== undefined || !isNavigation || exchange.request.raw.httpVersion === '1.0') return;
    if (isHeldBack || isForAsset(path, headers)) return;
    const site = siteKeyOf(arrival);
    const link = this.pages.get(site + target) ?? this.commonTo(site);
    if (link.length > 0) exchange.reply.raw.writeEarlyHints({ link });
  }

  /** Only a page that anyone would get may shape another visitor's hints. */
  learn(arrival: Arrival, { statusCode, headers: origin }: Page, given: string[]): void {
    const { cookie, authorization } = arrival.headers;
    const personal = /private|no-store/i.test(joined(origin['cache-control']) ?? '');
    if (cookie || authorization || origin['set-cookie'] || personal || arrival.isHeldBack) return;
    const site = siteKeyOf(arrival);
    // A 103 is acted on under the default policy, which may send a Referer that the page's would not.
    const isHidden = members(origin['referrer-policy']).some((one) => hidesReferrer.test(one));
    const hints = isHidden ? [] : structuredClone(given);
    this.pages.set(site + arrival.target, hints);
    if (statusCode !== 200) return;

    // By path, so that one page under many queries cannot pass for the whole site.
    const others = [...(this.sites.get(site) ?? [])].filter(([path]) => path !== arrival.path);
    this.sites.set(site, new Map([...others.slice(1 - maxPages), [arrival.path, hints]]));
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

function siteKeyOf({ headers }: Arrival): string {
  return [headers['x-forwarded-proto'], headers['x-forwarded-host'], headers.host, ''].join(' ');
}
