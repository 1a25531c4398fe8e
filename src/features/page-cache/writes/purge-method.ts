/** Answers `PURGE`, as the Proxy Cache Purge plugin sends it. */
import proxyAddr from '@fastify/proxy-addr';
import { joined } from '../../../http/headers.js';
import { pathName, placeOf, type Purge } from '../store/purges.js';
import type { Exchange } from '../../../proxy/exchange.js';
import { siteOf } from '../../../proxy/forward/address.js';
import { send } from '../../../proxy/page/send.js';
import type { Context } from '../context.js';

/** Its patterns are a path and then `.*`. Whatever else it asks for covers the site. */
function purgeOf(url: URL, method = 'default'): Purge {
  const { site, path } = placeOf(url);
  if (method === 'default' || method === 'exact') return { site, path };
  const [, prefix] = /^([^*+?()[\]{}|^$\\]*?)\.\*$/.exec(url.pathname) ?? [];
  return method === 'regex' && prefix ? { site, prefix: pathName(prefix) } : { site };
}

export function purgeMethod(context: Context): (exchange: Exchange) => Promise<void> {
  const { trustedProxies, pageCache } = context.services.settings;
  const isProxy = proxyAddr.compile(trustedProxies);
  const isListed = proxyAddr.compile(pageCache.purgeFrom);
  return async (exchange) => {
    const answer = (status: number, text: string): void => {
      const headers = {
        'content-type': 'text/plain; charset=utf-8',
        'cache-control': 'no-store',
        'x-hoistway': exchange.skip('method'),
      };
      send(exchange, status, headers, Buffer.from(`${text}\n`));
    };
    const { request, target, headers } = exchange;
    if (!isListed(proxyAddr(request.raw, isProxy), 0))
      return answer(403, 'This address is not in pageCache.purgeFrom.');
    const url = siteOf(target, headers)?.url;
    if (!url) return answer(400, 'The Host header and the URL do not make an address.');
    const purge = purgeOf(url, joined(headers['x-purge-method'])?.toLowerCase());
    await context.purge({ ...purge, entry: context.entry }, 'plugin');
    answer(200, 'Purged.');
  };
}
