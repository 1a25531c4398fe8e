import { decodeBody } from '../codings/decode.js';
import { encodePage } from '../codings/encode.js';
import { bestCoding } from '../codings/negotiate.js';
import { rewritePage } from '../passes/rewrite.js';
import type { PageReason } from '../reasons.js';
import type { Site } from '../stylesheets/loader.js';
import { entityTag, isUnchanged } from './conditional.js';
import type { Exchange } from './exchange.js';
import { append, joined, members, without, type Headers } from './headers.js';
import type { Services } from './services.js';

interface BufferedPage {
  statusCode: number;
  headers: Headers;
  bytes: Buffer;
  site: Site;
}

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

/** The last two keep a cache from handing the page to a script that uses only its body. */
const variesBy = ['Accept-Encoding', 'Sec-Fetch-Dest', 'X-Requested-With'];

/** The origin's headers, as far as they hold for a page that may be rewritten. */
export function pageHeaders(origin: Headers): Headers {
  const headers = without(origin, aboutOriginBytes);
  const present = members(headers.vary);
  if (present.includes('*')) return headers;
  for (const name of variesBy) {
    if (!present.includes(name.toLowerCase())) append(headers, 'vary', name);
  }
  return headers;
}

/** Decodes, rewrites and encodes a page. A page that the visitor already has gets no body. */
export async function finishPage(
  exchange: Exchange,
  { statusCode, headers: origin, bytes: encoded, site }: BufferedPage,
  { settings, cache, neighbours, earlyHints }: Services,
): Promise<{ headers: Headers; body: Buffer | undefined } | PageReason> {
  const { pageBytes } = settings.limits;
  let hasRoom = true;
  const take = (more: number): boolean => (hasRoom = exchange.take(more));
  const bytes = await decodeBody(encoded, joined(origin['content-encoding']), pageBytes, take);
  if (bytes === 'too-large') return hasRoom ? 'page-too-large' : 'busy';
  if (bytes === 'content-encoding') return bytes;

  const contentType = joined(origin['content-type']);
  const policies = [
    origin['content-security-policy'] ?? [],
    origin['content-security-policy-report-only'] ?? [],
  ].flat();
  const document = { bytes, url: site.url, contentType, policies };
  const rewrite = await rewritePage(document, cache.loaderFor(site), settings, neighbours);
  exchange.pending = rewrite.pending;
  exchange.report = { sheets: rewrite.sheets, changes: rewrite.reason ? {} : rewrite.changes };
  if (rewrite.hints.length > 0) append(origin, 'link', rewrite.hints.join(', '));
  earlyHints?.learn(exchange, origin, rewrite.hints);
  if (rewrite.reason !== undefined) return rewrite.reason;

  if (!take(rewrite.chunks.reduce((sum, chunk) => sum + chunk.length, 0))) return 'busy';

  const coding = bestCoding(joined(exchange.request.raw.headers['accept-encoding']));
  const changes = Object.entries(rewrite.changes).map(([pass, count]) => `${pass}=${count}`);
  const headers = pageHeaders(origin);
  // A proxy in front may pass on a visitor's own X-Forwarded-Host, which decides what is inlined.
  if (exchange.headers['x-forwarded-host'] !== exchange.headers.host) {
    append(headers, 'vary', 'X-Forwarded-Host');
  }
  headers['x-hoistway'] = exchange.outcome = ['rewritten', ...changes].join('; ');
  headers.etag = entityTag(rewrite.chunks, coding);
  if (coding !== 'identity') headers['content-encoding'] = coding;
  if (isUnchanged(exchange.conditions, statusCode, headers)) return { headers, body: undefined };
  return { headers, body: await encodePage(rewrite.chunks, coding) };
}
