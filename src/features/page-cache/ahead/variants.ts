/** The request with which all pages of a variant are fetched. */
import { acceptedCodings } from '../../../http/codings/negotiate.js';
import { type Headers, joined } from '../../../http/headers.js';
import { siteOf } from '../../../proxy/forward/address.js';
import type { Visit } from '../../../proxy/visit.js';
import { deviceOf, type Keys, type WantedPage } from '../rules/keys.js';
import { isInEveryKey } from '../rules/nobody.js';
import { AgreedHeaders } from './agreed-headers.js';
import type { Variant } from './offer.js';

const engine = 'AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0';
const agents = {
  desktop: `Mozilla/5.0 (Windows NT 10.0; Win64; x64) ${engine} Safari/537.36`,
  phone: `Mozilla/5.0 (Linux; Android 10; K) ${engine} Mobile Safari/537.36`,
  tablet: `Mozilla/5.0 (Linux; Android 10; K) ${engine} Safari/537.36`,
};
const partOfKey = ['sec-ch-ua-mobile', 'forwarded'];
/** After so many views, only one in as many has a vote, since a hit has to stay cheap. */
const sampled = 16;

/** An owner who keys by the country may have PHP find it from the address. Its network tells that too. */
const networkOf = (addresses: string): string =>
  addresses
    .replace(/\b(\d+\.\d+\.\d+)\.\d+/g, '$1.1')
    .replace(/\b((?:[\da-f]{1,4}:){2}(?:[\da-f]{1,4})?):[\da-f:]*/gi, (_all, start: string) =>
      start.endsWith(':') ? `${start}:1` : `${start}::1`,
    );

/**
 * The first visitor may be a robot, to which plugins show no banner. So only the headers that are
 * `keyed` stay, besides those that visitors agree on, and the rest are an ordinary browser's.
 */
export function variantLike(view: WantedPage, keyed: string[], codings: Visit['codings']): Variant {
  const kind = /phone|tablet/.exec(deviceOf(view.headers))?.[0] ?? 'desktop';
  const fixed: Headers = {
    'user-agent': agents[kind as keyof typeof agents],
    accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
    'accept-encoding': 'gzip',
  };
  for (const [name, value] of Object.entries(view.headers))
    if (partOfKey.includes(name) || keyed.includes(name) || isInEveryKey(name)) fixed[name] = value;
  fixed['x-forwarded-for'] = networkOf(joined(view.headers['x-forwarded-for']) ?? '127.0.0.1');
  if (fixed.forwarded) fixed.forwarded = networkOf(joined(fixed.forwarded)!);

  const agreed = new AgreedHeaders();
  // The visitor's own headers are not kept alive.
  const place = { ...view, headers: fixed };
  const wantedNow = (): WantedPage => ({ ...place, headers: { ...agreed.headers, ...fixed } });
  const site = siteOf('/', fixed)!;
  let views = 0;
  return {
    home: site.url,
    siteHeaders: site.headers,
    isPhone: kind === 'phone',
    wanted: wantedNow(),
    codings,
    follow(next) {
      this.codings = next.codings;
      const hasVote = ++views < sampled || views % sampled === 0;
      if (hasVote && agreed.vote(next.headers)) this.wanted = wantedNow();
    },
  };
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
