/** Notices an origin that keeps sending an HTTPS visitor to HTTPS, and says how to mend it. */
import { LRUCache } from 'lru-cache';
import type { BaseLogger } from 'pino';
import { joined } from '../../http/headers.js';
import type { Arrival } from '../arrival.js';
import { siteOf } from './address.js';
import type { OriginResponse } from './forward.js';

/** An ordinary redirect to HTTPS is followed once. A browser goes round a loop some twenty times. */
const rounds = 5;
const withinMs = 5000;

const mends = {
  missing: 'Have the proxy that ends TLS send "X-Forwarded-Proto: https".',
  untrusted: "X-Forwarded-Proto was dropped: add the peer's address to trustedProxies.",
  ignored:
    'The origin ignores X-Forwarded-Proto. In wp-config.php, set $_SERVER["HTTPS"] = "on" when $_SERVER["HTTP_X_FORWARDED_PROTO"] is "https".',
};

type Cause = keyof typeof mends;

export class RedirectLoops {
  readonly #told = new Set<Cause>();
  readonly #seen = new LRUCache<string, number>({
    maxSize: 256 * 1024,
    sizeCalculation: (_count, key) => key.length + 128,
    ttl: withinMs,
    noUpdateTTL: true,
  });

  constructor(private readonly log: Pick<BaseLogger, 'warn'>) {}

  notice(arrival: Arrival, response: OriginResponse): void {
    const cause = causeOf(arrival, response);
    if (cause === undefined || this.#told.has(cause)) return;
    const { headers, target, path, exchange } = arrival;
    const key = [headers['x-forwarded-for'], headers['user-agent'], headers.host, target].join(' ');
    const count = (this.#seen.get(key) ?? 0) + 1;
    this.#seen.set(key, count);
    if (count < rounds) return;
    this.#told.add(cause);
    this.log.warn(
      { path, peer: exchange.request.raw.socket.remoteAddress, mend: mends[cause] },
      'redirect loop: the origin keeps redirecting a visitor to the same URL on https',
    );
  }
}

function causeOf(arrival: Arrival, { statusCode, headers }: OriginResponse): Cause | undefined {
  if (statusCode < 301 || statusCode > 308 || headers.location === undefined) return undefined;
  const { method, raw } = arrival.exchange.request;
  // A form's answer often redirects to the form.
  if (method !== 'GET' && method !== 'HEAD') return undefined;
  const from = siteOf(arrival.target, arrival.headers)?.url;
  const to = URL.parse(joined(headers.location) ?? '');
  if (!from || to?.protocol !== 'https:' || to.hostname !== from.hostname) return undefined;
  if (to.pathname !== from.pathname || to.search !== from.search) return undefined;
  if (from.protocol === 'https:') return to.port === from.port ? 'ignored' : undefined;
  const claimed = joined(raw.headers['x-forwarded-proto']);
  if (claimed === undefined) return 'missing';
  return /^https/i.test(claimed) ? 'untrusted' : undefined;
}
