/** Answers `PURGE`, as the Proxy Cache Purge plugin sends it. */
import proxyAddr from '@fastify/proxy-addr';
import { joined } from '../../../http/headers.js';
import { type Answer, skipped, textAnswer } from '../../../proxy/answer.js';
import { siteOf } from '../../../proxy/forward/address.js';
import type { Visit } from '../../../proxy/visit.js';
import type { Context } from '../context.js';
import { pathName, placeOf, type Purge } from '../store/purges.js';

/** The plugin's patterns are a path and then `.*`. Any other pattern purges the whole site. */
function purgeOf(url: URL, method = 'default'): Purge {
  const { site, path } = placeOf(url);
  if (method === 'default' || method === 'exact') return { site, path };
  const [, prefix] = /^([^*+?()[\]{}|^$\\]*?)\.\*$/.exec(url.pathname) ?? [];
  return method === 'regex' && prefix ? { site, prefix: pathName(prefix) } : { site };
}

export function purgeMethod(context: Context): (visit: Visit) => Promise<Answer> {
  const { name, trusts } = context.services;
  const isListed = proxyAddr.compile(context.settings.purgeFrom);
  const answer = (status: number, text: string): Answer =>
    textAnswer(status, text, skipped('method'));
  return async ({ exchange, target, headers }) => {
    if (!isListed(proxyAddr(exchange.request.raw, trusts), 0))
      return answer(403, 'This address is not in pageCache.purgeFrom.');
    const url = siteOf(target, headers)?.url;
    if (!url) return answer(400, 'The Host header and the URL do not make an address.');
    const purge = purgeOf(url, joined(headers['x-purge-method'])?.toLowerCase());
    await context.purge({ ...purge, entry: name }, 'plugin');
    return answer(200, 'Purged.');
  };
}
