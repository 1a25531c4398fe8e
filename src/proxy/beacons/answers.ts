/** The answers for a feature whose script, in visitors' browsers, sends it beacons. `name` is the feature's. */
import type { Headers } from '../../http/headers.js';
import { type Answer, served } from '../answer.js';
import type { Route, Visit } from '../visit.js';

export type Paths = Record<'script' | 'beacon', string>;

/** Pages in caches go on asking for the script and sending beacons after the feature is turned off. */
export function lastingRoute(name: string, paths: Paths): Route {
  return (visit) => {
    if (visit.path === paths.beacon) return beaconAnswer(name, visit, 204);
    if (visit.path !== paths.script) return undefined;
    return scriptAnswer(name, Buffer.alloc(0), { 'cache-control': 'no-store' });
  };
}

export function scriptAnswer(name: string, body: Buffer, more: Headers): Answer {
  const headers = {
    'content-type': 'text/javascript; charset=utf-8',
    'x-content-type-options': 'nosniff',
    ...more,
  };
  return { status: 200, headers, body, outcome: served(name) };
}

export function beaconAnswer(name: string, { exchange }: Visit, status: number): Answer {
  const headers: Headers = { 'cache-control': 'no-store' };
  // Node would read the rest of the body, however long.
  if (!exchange.request.raw.complete) headers.connection = 'close';
  return { status, headers, outcome: served(name) };
}
