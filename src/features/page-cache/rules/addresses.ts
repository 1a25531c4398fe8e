/** A visitor's address in a request's headers, and the one that stands in for it. */
import { randomInt } from 'node:crypto';
import { isIP } from 'node:net';
import { type Headers, members } from '../../../http/headers.js';

/**
 * With no address at all, the origin would see Hoistway's own, to which it may show what it keeps
 * from the public. No packet can come from this reserved range (RFC 5771). Each fetch draws anew, so
 * that what the site remembers of one, such as a currency or a ban, does not hold for the next.
 */
export const drawAddress = (): string =>
  `225.${randomInt(256)}.${randomInt(256)}.${randomInt(1, 255)}`;

/** What a CDN or a front server says of the visitor's address and whereabouts. */
export const followsAddress =
  /country|geo|region|city|continent|(?:lat|long)itude|postal|time-?zone|forwarded-for|^cf-ip|(?:^|-)(?:ip|asn|addr|address)(?:$|-)/;

export const isAddress = (value: Headers[string]): boolean =>
  members(value).some((one) => isIP(one.replace(/^([\d.]+):\d+$/, '$1')) > 0);

/** A loopback address says nothing of the visitor. */
export const isLocal = (headers: Headers): boolean =>
  members(headers['x-forwarded-for']).every((one) => /^(127\.|::1$)/.test(one));
