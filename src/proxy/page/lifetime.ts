/** How long, and whether, a cache in front may keep a page. */
import { append, joined, type Headers } from '../../http/headers.js';

const briefSeconds = 10;
/** Cache-Control, its forms for one CDN or all of them (RFC 9213), and the older ones. */
const controls = /(?:^|-)cache-control$|^(?:surrogate|edge)-control$/;
/** Edge-Control has names of its own, and units. */
const lifetimes =
  /(?<=(?:^|[\s,])(?:max-age|s-maxage|cache-maxage|downstream-ttl)=)"?(\d+)([smhd]?)"?/gi;
const unitSeconds: Record<string, number> = { m: 60, h: 3600, d: 86_400 };
const directives = /(?:"[^"]*"|[^,])+/g;

/**
 * Keeps a cache in front from holding on to a page that will be better in a moment. Lifetimes are
 * only ever shortened: one that was added could make a personal page cacheable, and `no-store`
 * would send a cache's whole load to an origin that is already slow.
 */
export function shortenLifetime(headers: Headers): void {
  // A lifetime counts from when the response was made (RFC 9111 4.2.3).
  const limit = briefSeconds + (parseInt(joined(headers.age) ?? '', 10) || 0);
  const shorten = (_match: string, count: string, unit: string): string => {
    const seconds = Number(count) * (unitSeconds[unit.toLowerCase()] ?? 1);
    return `${Math.min(seconds, limit)}${unit && 's'}`;
  };
  for (const name of controlsIn(headers))
    headers[name] = joined(headers[name])?.replace(lifetimes, shorten);

  const accel = joined(headers['x-accel-expires']) ?? '';
  const left = accel.startsWith('@') ? Number(accel.slice(1)) - Date.now() / 1000 : Number(accel);
  if (left > limit) headers['x-accel-expires'] = String(limit);

  const outlasts = Date.parse(joined(headers.expires) ?? '') > Date.now() + briefSeconds * 1000;
  if (outlasts && !/max-age=/i.test(joined(headers['cache-control']) ?? '')) {
    append(headers, 'cache-control', `max-age=${limit}`);
  }
}

/** Leaves the page to the visitor's browser. A CDN's own header would outrank Cache-Control. */
export function keepFromSharedCaches(headers: Headers): void {
  for (const name of controlsIn(headers)) {
    if (name === 'cache-control') continue;
    // `content` asks for ESI, without which the page would have holes.
    const kept = directivesOf(headers[name]).filter((one) => /^content=/i.test(one));
    headers[name] = ['no-store', ...kept].join(', ');
  }
  markPrivate(headers);
  // Akamai heeds Cache-Control only where it is told to.
  headers['edge-control'] = 'no-store';
  if (headers['x-accel-expires'] !== undefined) headers['x-accel-expires'] = '0';
}

/** Cache-Control alone, with whatever it says to the browser kept. */
export function markPrivate(headers: Headers): void {
  const shared = /^(?:public|private|s-maxage)\b/i;
  const kept = directivesOf(headers['cache-control']).filter((one) => !shared.test(one));
  headers['cache-control'] = ['private', ...kept].join(', ');
}

function controlsIn(headers: Headers): string[] {
  return Object.keys(headers).filter((name) => controls.test(name) && headers[name] !== undefined);
}

function directivesOf(value: Headers[string]): string[] {
  const found = joined(value)?.match(directives) ?? [];
  return found.map((directive) => directive.trim()).filter(Boolean);
}
