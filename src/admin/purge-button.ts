/** The status page's one form. Its key shows that a press comes from that page, which no other site can read. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Markup } from '../display/markup.js';
import { markup } from '../display/markup.js';
import type { WatchedSite } from '../monitor.js';
import { siteName } from '../page-cache/purges.js';
import type { Asked } from './purge.js';

export class PurgeButton {
  readonly #key = randomBytes(24).toString('base64url');

  markup({ name, hosts }: WatchedSite): Markup {
    const query = new URLSearchParams({ site: name, key: this.#key }).toString();
    return markup`<form method="post" action="?${query}"><button>${isListable(hosts) ? `Purge ${name}` : 'Purge everything'}</button></form>`;
  }

  isPressed({
    method,
    url = '',
    headers,
  }: Pick<IncomingMessage, 'method' | 'url' | 'headers'>): boolean {
    if (
      method !== 'POST' ||
      !url.startsWith('/?') ||
      (headers['sec-fetch-site'] ?? 'same-origin') !== 'same-origin'
    )
      return false;
    const [given, own] = [
      Buffer.from(new URLSearchParams(url.slice(2)).get('key') ?? ''),
      Buffer.from(this.#key),
    ];
    return given.length === own.length && timingSafeEqual(given, own);
  }
}

/** Only named hosts can be purged apart. */
function isListable(hosts: string[]): boolean {
  return hosts.length > 0 && hosts.every((host) => !host.includes('*'));
}

export function purgesFor({ hosts }: WatchedSite): Asked[] {
  if (!isListable(hosts)) return [{ files: [''], pages: {} }];
  return hosts.map((host) => ({
    files: ['http', 'https'].flatMap((scheme) => [`${scheme}://${host}/`, `${scheme}://${host}:`]),
    pages: { site: siteName(new URL(`http://${host}`)) },
  }));
}
