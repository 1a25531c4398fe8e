/** Serves a font service's file from the site. */

import type { Headers } from '../../http/headers.js';
import { isListedHost } from './settings.js';
import { Exchange } from '../../proxy/exchange.js';
import { send } from '../../proxy/page/send.js';
import type { Services } from '../../proxy/services.js';

export async function serveFont(
  exchange: Exchange,
  url: URL,
  { settings, remote }: Services,
): Promise<void> {
  const own = { 'x-hoistway': (exchange.outcome = 'font'), 'access-control-allow-origin': '*' };
  const refuse = (status: number, more?: Headers): void =>
    send(exchange, status, { ...own, ...more, 'cache-control': 'no-store' }, undefined);
  if (!/^(GET|HEAD)$/.test(exchange.request.method)) return refuse(404);
  // A page from before it was turned off keeps its fonts.
  if (!remote || !isListedHost(settings.remote, url)) return refuse(307, { location: url.href });

  const font = await remote.fonts.get(exchange.path, url);
  if (typeof font === 'number') return refuse(font);
  const headers = {
    ...own,
    'content-type': font.type,
    'x-content-type-options': 'nosniff',
    // Only Google's have a version in their names.
    'cache-control': `public, max-age=${(url.host === 'fonts.gstatic.com' ? 365 : 30) * 86_400}`,
    etag: font.etag,
  };
  send(exchange, 200, headers, font.bytes);
}
