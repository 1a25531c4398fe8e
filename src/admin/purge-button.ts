/** The status page's one form. Its key shows that a press comes from that page, which no other site can read. */
import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { type Markup, markup } from '../display/markup.js';
import { isSameSecret } from '../http/secret.js';
import type { Services } from '../proxy/services.js';
import { type Asked, filesOf } from './purge.js';

export class PurgeButton {
  readonly #key = randomBytes(24).toString('base64url');

  markup({ name }: Services): Markup {
    const query = new URLSearchParams({ site: name, key: this.#key }).toString();
    return markup`<form method="post" action="?${query}"><button>Purge this site</button></form>`;
  }

  isPressed({ method, url = '', headers }: IncomingMessage): boolean {
    const isFromHere = (headers['sec-fetch-site'] ?? 'same-origin') === 'same-origin';
    if (method !== 'POST' || !url.startsWith('/?') || !isFromHere) return false;
    return isSameSecret(new URLSearchParams(url.slice(2)).get('key') ?? '', this.#key);
  }
}

/** Only the files of named hosts can be purged apart. */
export function purgeFor(site: Services): Asked {
  const { hosts } = site;
  const isListable = hosts.length > 0 && hosts.every((host) => !host.includes('*'));
  return { files: isListable ? hosts.flatMap(filesOf) : [''], site };
}
