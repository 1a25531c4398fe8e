/** Connections to other hosts. They never lead into the network that Hoistway runs in. */
import { lookup } from 'node:dns';
import type { IncomingHttpHeaders } from 'node:http';
import { BlockList, isIP, type LookupFunction } from 'node:net';
import { type Dispatcher, EnvHttpProxyAgent } from 'undici';
import { badSetting } from '../../errors.js';

/** https://www.iana.org/assignments/iana-ipv4-special-registry, and its like for IPv6. */
const special = new BlockList();
for (const range of [
  ...['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '169.254.0.0/16', '172.16.0.0/12'],
  ...['192.0.0.0/24', '192.168.0.0/16', '198.18.0.0/15', '224.0.0.0/3'],
  ...['::/96', '64:ff9b:1::/48', '2002::/16', 'fc00::/7', 'fe80::/9', 'ff00::/8'],
]) {
  const [address = '', prefix] = range.split('/');
  special.addSubnet(address, Number(prefix), address.includes(':') ? 'ipv6' : 'ipv4');
}

export function isPrivate(address: string): boolean {
  return special.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4');
}

/** The socket uses the addresses that were checked, so DNS cannot change its answer in between. */
const publicLookup: LookupFunction = (hostname, options, done) => {
  lookup(hostname, { ...options, all: true }, (error, found) => {
    if (error) return done(error, '');
    if (found.some(({ address }) => isPrivate(address)))
      return done(new Error(`${hostname} resolves to a private address.`), '');
    if (options.all) done(null, found);
    else done(null, found[0]!.address, found[0]!.family);
  });
};

export class Connection {
  private readonly agent: EnvHttpProxyAgent;

  /** Throws a `HoistwayError` for a proxy that is no address. */
  constructor() {
    const given = process.env.https_proxy || process.env.HTTPS_PROXY || '';
    const httpsProxy = given && !given.includes('://') ? `http://${given}` : given;
    if (httpsProxy && !/^https?:$/.test(URL.parse(httpsProxy)?.protocol ?? '')) {
      throw badSetting('HTTPS_PROXY must be an http:// or https:// address, for remote.enabled.');
    }
    this.agent = new EnvHttpProxyAgent({
      httpProxy: '',
      httpsProxy,
      connect: { lookup: publicLookup },
    });
  }

  async get(
    url: URL,
    headers: IncomingHttpHeaders,
    signal: AbortSignal,
  ): Promise<Dispatcher.ResponseData> {
    // `publicLookup` never sees an IP address, nor any name where a proxy is used.
    const host = url.hostname.replace(/^\[|\]$/g, '');
    if (isIP(host) ? isPrivate(host) : /(^|\.)localhost\.?$/.test(host))
      throw new Error(`${host} is a private address.`);
    const [origin, path] = [`https://${url.host}`, url.pathname + url.search];
    return this.agent.request({ origin, path, method: 'GET', headers, signal });
  }

  close(): Promise<void> {
    return this.agent.destroy();
  }
}
