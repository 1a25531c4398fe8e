/** Which other hosts Hoistway may read from. */
import { z } from 'zod';
import { namedSection, off, on, time } from '../../settings/shapes.js';
import { urlHost } from '../../settings/values.js';

/** Their files are public and the same for all, and their terms allow copies. */
export const publicHosts = [
  'fonts.googleapis.com',
  'fonts.gstatic.com',
  'fonts.bunny.net',
  'cdnjs.cloudflare.com',
  'cdn.jsdelivr.net',
  'unpkg.com',
  'ajax.googleapis.com',
  'code.jquery.com',
  'maxcdn.bootstrapcdn.com',
  'netdna.bootstrapcdn.com',
  'stackpath.bootstrapcdn.com',
];

export const settings = namedSection('remote', {
  enabled: off,
  hosts: z.array(urlHost).default(publicHosts),
  fonts: on,
  waitMs: time.default(0),
});

export type RemoteSettings = ReturnType<typeof settings.of>;

export function isListedHost({ enabled, hosts }: RemoteSettings, url: URL): boolean {
  return enabled && hosts.includes(url.host) && !url.username && !url.password;
}
