/** Pages in caches go on asking for the script and sending beacons after the feature is turned off. */
import { reservedPath } from '../../assets/bundle-url.js';
import type { Headers } from '../../http/headers.js';
import { type Answer, served } from '../../proxy/answer.js';
import type { Visit } from '../../proxy/visit.js';

export const fieldPaths = {
  script: `${reservedPath}v1/field.js`,
  beacon: `${reservedPath}v1/field`,
};

export function route(visit: Visit): Answer | undefined {
  if (visit.path === fieldPaths.beacon) return beaconAnswer(visit, 204);
  if (visit.path !== fieldPaths.script) return undefined;
  return scriptAnswer(Buffer.alloc(0), { 'cache-control': 'no-store' });
}

export function scriptAnswer(body: Buffer, more: Headers): Answer {
  const headers = {
    'content-type': 'text/javascript; charset=utf-8',
    'x-content-type-options': 'nosniff',
    ...more,
  };
  return { status: 200, headers, body, outcome: served('field') };
}

export function beaconAnswer({ exchange }: Visit, status: number): Answer {
  const headers: Headers = { 'cache-control': 'no-store' };
  // Node would read the rest of the body, however long.
  if (!exchange.request.raw.complete) headers.connection = 'close';
  return { status, headers, outcome: served('field') };
}
