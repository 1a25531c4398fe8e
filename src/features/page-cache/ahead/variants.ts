/** The request with which all pages of a variant are fetched. */
import { acceptedCodings } from '../../../http/codings/negotiate.js';
import type { Headers } from '../../../http/headers.js';
import { siteOf } from '../../../proxy/forward/address.js';
import type { Visit } from '../../../proxy/visit.js';
import { deviceOf, type Keys, type WantedPage } from '../rules/keys.js';
import { inEveryKey } from '../rules/nobody.js';
import type { Variant } from './offer.js';

const engine = 'AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0';
const agents = {
  desktop: `Mozilla/5.0 (Windows NT 10.0; Win64; x64) ${engine} Safari/537.36`,
  phone: `Mozilla/5.0 (Linux; Android 10; K) ${engine} Mobile Safari/537.36`,
  tablet: `Mozilla/5.0 (Linux; Android 10; K) ${engine} Safari/537.36`,
};
const kept = ['accept-language', 'sec-ch-ua-mobile', 'forwarded'];

/**
 * One visitor's headers would here shape a whole site's pages, and that visitor may be a robot, to
 * which plugins show no banner. So only those in `keyed` stay, and the rest are an ordinary browser's.
 */
export function variantLike(view: WantedPage, keyed: string[], codings: Visit['codings']): Variant {
  const kind = /phone|tablet/.exec(deviceOf(view.headers))?.[0] ?? 'desktop';
  const headers: Headers = {
    'user-agent': agents[kind as keyof typeof agents],
    accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
    'accept-encoding': 'gzip',
    'x-forwarded-for': '127.0.0.1',
  };
  // Where the owner keys by the country, PHP may find it from the address.
  const names = [...kept, ...keyed, ...(keyed.length > 0 ? ['x-forwarded-for'] : [])];
  for (const [name, value] of Object.entries(view.headers))
    if (names.includes(name) || inEveryKey.test(name)) headers[name] = value;
  const site = siteOf('/', headers)!;
  const wanted = { ...view, headers };
  return { home: site.url, siteHeaders: site.headers, isPhone: kind === 'phone', wanted, codings };
}

/** As a server in front sends them, if it adds no header of its own. */
export function newcomersAt({ host, protocol }: URL, keys: Keys): Variant[] {
  const forwarded = { 'x-forwarded-host': host, 'x-forwarded-proto': protocol.slice(0, -1) };
  const claims = Object.entries(forwarded).map((pair) => pair.join(':'));
  const codings = acceptedCodings.memo(protocol === 'https:' ? 'gzip, br' : 'gzip');
  return [agents.phone, agents.desktop].map((agent) => {
    const headers = { host, ...forwarded, 'user-agent': agent };
    return variantLike(keys.of({ headers, path: '/' }, '', claims), [], codings);
  });
}
