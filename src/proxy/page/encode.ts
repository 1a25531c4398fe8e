import { bestCoding, quickestCoding } from '../../http/codings/negotiate.js';
import type { Pace } from '../../http/codings/pace.js';
import { joined, without, type Headers } from '../../http/headers.js';
import type { PageReason } from '../../reasons.js';
import type { Exchange } from '../exchange.js';
import { entityTag, heldTag } from './conditional.js';
import type { Finished } from './finished.js';
import { type BufferedPage } from './rewriting.js';

/** These describe the origin's bytes, and are false of any others. */
const aboutOriginBytes = new Set([
  'accept-ranges',
  'content-digest',
  'content-encoding',
  'content-length',
  'content-md5',
  'digest',
  'etag',
  'last-modified',
  'repr-digest',
]);

/** The origin's headers, as far as they hold for a page that may be rewritten. */
export function pageHeaders(origin: Headers): Headers {
  return without(origin, aboutOriginBytes);
}

export interface Encoded {
  headers: Headers;
  /** A page that the visitor already has gets none. */
  body: Buffer | undefined;
}

export async function encodePage(
  exchange: Exchange,
  { statusCode, headers: origin, stored }: BufferedPage,
  { rewrite, body, repeated = false }: Finished,
  pace: Pace,
): Promise<Encoded | PageReason> {
  if (rewrite.reason !== undefined || !body) return rewrite.reason ?? 'error';
  if (!exchange.take(body.bytes.length)) return 'busy';

  const changes = Object.entries(rewrite.changes).map(([pass, count]) => `${pass}=${count}`);
  const headers = pageHeaders(origin);
  exchange.outcome = [
    'rewritten',
    ...changes,
    ...(exchange.side === 'origin' ? ['held-back'] : []),
  ].join('; ');

  const accepted = joined(exchange.request.raw.headers['accept-encoding']);
  const [best, quickest] = [bestCoding(accepted), quickestCoding(accepted)];
  const held = statusCode === 200 && heldTag(exchange.conditions, body.digest, [best, quickest]);
  if (held) return { headers: { ...headers, etag: held }, body: undefined };

  // A cache in front keeps the first answer, so that gets the best coding too while there is room.
  const isHurried = !repeated && !stored?.isRepeated && pace.isHurried(body.bytes.length);
  const coding = isHurried ? quickest : best;
  const encoded = await (repeated ? body.encodeOnce(coding) : body.encode(coding, isHurried));
  headers.etag = entityTag(body.digest, coding, encoded);
  if (coding !== 'identity') headers['content-encoding'] = coding;
  return { headers, body: encoded };
}
