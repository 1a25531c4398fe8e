/** The status page's one form. Its key shows that a press comes from that page, which no other site can read. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { type Markup, markup } from '../display/markup.js';
import type { Services } from '../proxy/services.js';
import { type Asked, filesOf } from './purge.js';

export class PurgeButton {
  readonly #key = randomBytes(24).toString('base64url');

  markup({ name }: Services): Markup {
    const query = new URLSearchParams({ site: name, key: this.#key }).toString();
    return markup`<form method="post" action="?${query}"><button>Purge this site</button></form>`;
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

/** Only the files of named hosts can be purged apart. */
export function purgeFor(site: Services): Asked {
  const { hosts } = site;
  const isListable = hosts.length > 0 && hosts.every((host) => !host.includes('*'));
  return { files: isListable ? hosts.flatMap(filesOf) : [''], site };
}
