/** The last steps of a buffered page: what is told of it, and sending it. */
import { isFontHost } from '../../assets/font-services.js';
import { countBlockers } from '../../display/blockers.js';
import { append, type Headers, joined } from '../../http/headers.js';
import type { PageReason } from '../../reasons.js';
import type { Exchange } from '../exchange.js';
import type { Services } from '../services.js';
import type { Encoded } from './encode.js';
import type { Finished } from './finished.js';
import { shortenLifetime } from './lifetime.js';
import type { BufferedPage } from './rewriting.js';
import { send } from './send.js';
import { declareVariance } from './vary.js';

/** nginx refuses a response whose headers pass 4 KiB, unless told otherwise. Others are added later. */
const maxHeaderBytes = 3200;
const maxHintBytes = 2200;

function fitting(hints: string[], headers: Headers): string[] {
  let room = maxHeaderBytes;
  for (const [name, value] of Object.entries(headers)) {
    room -=
      (name.length + 4) * (Array.isArray(value) ? value.length : 1) + (joined(value)?.length ?? 0);
  }
  room = Math.min(room, maxHintBytes);
  return hints.filter((hint) => hint.length + 2 <= room && (room -= hint.length + 2) >= 0);
}

/** The origin's own would have the browser contact a service that the page no longer uses. */
function dropFontHints(headers: Headers): void {
  const links = joined(headers.link)?.split(/,\s*(?=<)/) ?? [];
  const kept = links.filter(
    (link) => !isFontHost(/^<(?:https?:)?\/\/([^/>]+)/.exec(link)?.[1] ?? ''),
  );
  if (kept.length > 0) headers.link = kept.join(', ');
  else delete headers.link;
}

const isCloudflare = ({ headers }: Exchange): boolean =>
  /cloudflare/i.test(joined(headers['cdn-loop']) ?? '');

/** Cloudflare makes its own 103 of the page's header, which WebKit must not get. */
export function hintsFor(exchange: Exchange): 'early' | 'final' {
  if (!isCloudflare(exchange) || exchange.vary.encodingOnly) return 'final';
  return /AppleWebKit\/6/.test(joined(exchange.headers['user-agent']) ?? '') ? 'final' : 'early';
}

/** Keeps the rewrite's report, and adds its hints to the page's headers. */
export function noteRewrite(
  exchange: Exchange,
  { statusCode, headers }: BufferedPage,
  { rewrite }: Finished,
  { earlyHints }: Services,
): void {
  const { sheets, scripts } = rewrite;
  const { early, fonts } = rewrite.hints;
  const hints = fitting(rewrite.hints[hintsFor(exchange)], headers);
  exchange.pending = rewrite.pending;
  exchange.report = { sheets, scripts, changes: rewrite.reason ? {} : rewrite.changes };
  if (!rewrite.reason && rewrite.hints.unusedHosts.length > 0) dropFontHints(headers);
  if (hints.length > 0) append(headers, 'link', hints.join(', '));
  // Early hints go to the next visitor, who must not learn what a hook did for this one.
  if (!exchange.report.changes.hooks && exchange.side !== 'origin')
    earlyHints?.learn(
      exchange,
      statusCode,
      headers,
      fitting(isCloudflare(exchange) ? early : [...early, ...fonts], {}),
    );
}

/** Given a reason, it sends the origin's bytes. It returns what holds for other visitors too. */
export function sendPage(
  exchange: Exchange,
  page: BufferedPage,
  answer: Encoded | PageReason,
  { budget }: Services,
): Encoded {
  const { headers, body } = typeof answer === 'string' ? { ...page, body: page.bytes } : answer;
  if (typeof answer === 'string') {
    exchange.skip(answer);
    if (exchange.report) exchange.report.changes = {};
  }
  const blocking = exchange.report ? countBlockers(exchange.report) : 0;
  const notes = [blocking > 0 && `blocking=${blocking}`, exchange.pending && 'pending'];
  headers['x-hoistway'] = exchange.outcome = [exchange.outcome, ...notes]
    .filter(Boolean)
    .join('; ');
  declareVariance(exchange, page.statusCode, headers);
  if (exchange.pending || exchange.isInterim || answer === 'behind') shortenLifetime(headers);
  const originMs = page.stored ? exchange.originMs : page.received - exchange.started;
  const rewriteMs = performance.now() - page.received;
  exchange.page = {
    site: page.site.url.origin,
    originMs,
    rewriteMs,
    originBytes: page.bytes.length,
    sentBytes: body?.length ?? 0,
    ...(exchange.report ?? { changes: {}, sheets: [], scripts: [] }),
  };
  const timed = { ...headers };
  if (originMs !== undefined) append(timed, 'server-timing', `origin;dur=${originMs.toFixed(1)}`);
  append(timed, 'server-timing', `hoistway;dur=${rewriteMs.toFixed(1)}`);
  budget.sending(exchange, body?.length ?? 0);
  send(exchange, page.statusCode, timed, body);
  return { headers, body };
}
