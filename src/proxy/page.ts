import { decodeBody } from '../codings/decode.js';
import { bestCoding, type Coding, quickestCoding } from '../codings/negotiate.js';
import { PageBody } from '../codings/page-body.js';
import { rewritePage } from '../passes/rewrite.js';
import type { PageReason } from '../reasons.js';
import type { Site } from '../stylesheets/loader.js';
import { entityTag, isUnchanged } from './conditional.js';
import type { Exchange } from './exchange.js';
import type { Finished } from './finished.js';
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
  page: BufferedPage,
  services: Services,
): Promise<{ headers: Headers; body: Buffer | undefined } | PageReason> {
  const finished = await rewriteOrReuse(exchange, page, services);
  if (typeof finished === 'string') return finished;
  const { rewrite, body, repeated = false } = finished;
  const { statusCode, headers: origin } = page;
  exchange.pending = rewrite.pending;
  exchange.report = { sheets: rewrite.sheets, changes: rewrite.reason ? {} : rewrite.changes };
  if (rewrite.hints.length > 0) append(origin, 'link', rewrite.hints.join(', '));
  services.earlyHints?.learn(exchange, origin, rewrite.hints);
  if (rewrite.reason !== undefined || !body) return rewrite.reason ?? 'error';
  if (!exchange.take(body.length)) return 'busy';

  const coding = codingFor(exchange, body, repeated);
  const changes = Object.entries(rewrite.changes).map(([pass, count]) => `${pass}=${count}`);
  const headers = pageHeaders(origin);
  // A proxy in front may pass on a visitor's own X-Forwarded-Host, which decides what is inlined.
  if (exchange.headers['x-forwarded-host'] !== exchange.headers.host) {
    append(headers, 'vary', 'X-Forwarded-Host');
  }
  headers['x-hoistway'] = exchange.outcome = ['rewritten', ...changes].join('; ');
  headers.etag = entityTag(body.digest, coding);
  if (coding !== 'identity') headers['content-encoding'] = coding;
  if (isUnchanged(exchange.conditions, statusCode, headers)) return { headers, body: undefined };
  return { headers, body: await (repeated ? body.encodeOnce(coding) : body.encode(coding)) };
}

function rewriteOrReuse(
  exchange: Exchange,
  { headers, bytes: encoded, site }: BufferedPage,
  { settings, cache, neighbours, repeats, nearRepeats }: Services,
): Promise<Finished | PageReason> {
  const contentType = joined(headers['content-type']);
  const coding = joined(headers['content-encoding']);
  const policies = [
    headers['content-security-policy'] ?? [],
    headers['content-security-policy-report-only'] ?? [],
  ].flat();
  const context = [site.url.href, contentType, coding, ...policies].join('\n');

  return repeats.reuse<PageReason>(encoded, context, cache.loaderFor(site), async (load) => {
    let hasRoom = true;
    const take = (more: number): boolean => (hasRoom = exchange.take(more));
    const bytes = await decodeBody(encoded, coding, settings.limits.pageBytes, take);
    if (bytes === 'too-large') return hasRoom ? 'page-too-large' : 'busy';
    if (bytes === 'content-encoding') return bytes;
    const document = { bytes, url: site.url, contentType, policies };
    return nearRepeats.reuse(document, context, load, async (load) => {
      const rewrite = await rewritePage(document, load, settings, neighbours);
      const body = rewrite.reason ? undefined : new PageBody(rewrite.chunks, rewrite.styles);
      return { rewrite, body, decodedBytes: bytes.length };
    });
  });
}

/** Brotli cannot be spliced, so it pays only where its result is used again. */
function codingFor({ request, conditions }: Exchange, body: PageBody, repeated: boolean): Coding {
  const accepted = joined(request.raw.headers['accept-encoding']);
  const best = bestCoding(accepted);
  if (best !== 'br' || !body.splices) return best;
  const quickest = quickestCoding(accepted);
  const known = `${conditions?.noneMatch} ${conditions?.match}`;
  const held = [best, quickest].find((coding) => known.includes(entityTag(body.digest, coding)));
  return held ?? (repeated ? best : quickest);
}
