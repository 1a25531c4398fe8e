/** The measuring script and its beacons. Pages in caches ask for both after `field` is turned off. */
import proxyAddr from '@fastify/proxy-addr';
import { take } from '../../assets/media/ranges.js';
import { encodeBody } from '../../http/codings/encode.js';
import { bestCoding } from '../../http/codings/negotiate.js';
import type { Refused, View } from './beacon.js';
import { maxBeaconBytes, readBeacon } from './beacon.js';
import { Limiter } from './limiter.js';
import type { Headers } from '../../http/headers.js';
import { joined } from '../../http/headers.js';
import { Exchange } from '../../proxy/exchange.js';
import { send } from '../../proxy/page/send.js';
import type { Services } from '../../proxy/services.js';

const readMs = 5000;
const limiter = new Limiter();
const encoded = new Map<string, Promise<Buffer>>();

export async function serveFieldScript(exchange: Exchange, { settings }: Services): Promise<void> {
  const headers: Headers = {
    'content-type': 'text/javascript; charset=utf-8',
    'x-content-type-options': 'nosniff',
    'x-hoistway': (exchange.outcome = 'field'),
  };
  if (!settings.field.enabled)
    return send(exchange, 200, { ...headers, 'cache-control': 'no-store' }, Buffer.alloc(0));

  const { script } = await import('./script.js');
  const coding = bestCoding(joined(exchange.headers['accept-encoding']));
  if (!encoded.has(coding)) encoded.set(coding, encodeBody(script, coding));
  if (coding !== 'identity') headers['content-encoding'] = coding;
  send(
    exchange,
    200,
    { ...headers, 'cache-control': 'public, max-age=86400', vary: 'Accept-Encoding' },
    await encoded.get(coding),
  );
}

export async function takeBeacon(exchange: Exchange): Promise<void> {
  const { site, settings, monitor } = exchange.context;
  const view = settings.field.enabled ? await readView(exchange) : undefined;
  if (view) monitor?.hear?.(site, view);
  const headers: Headers = {
    'cache-control': 'no-store',
    'x-hoistway': (exchange.outcome = 'field'),
  };
  // Node would read the rest of the body, however long.
  if (!exchange.request.raw.complete) headers.connection = 'close';
  send(exchange, view === 'limited' ? 429 : view === 'invalid' ? 400 : 204, headers, undefined);
}

async function readView({ request: { raw, method }, context }: Exchange): Promise<View | Refused> {
  const { 'content-length': length = 0, 'sec-fetch-site': from = 'same-origin' } = raw.headers;
  if (method !== 'POST' || from !== 'same-origin' || Number(length) > maxBeaconBytes)
    return 'invalid';
  if (!limiter.takes(proxyAddr(raw, context.trusts) ?? '')) return 'limited';
  const timer = setTimeout(() => raw.destroy(), readMs);
  const body = await take(raw, maxBeaconBytes).catch(() => '');
  clearTimeout(timer);
  return readBeacon(String(body));
}
