/** Which of a rewrite's hints go into the page's Link header, and which into the next visitor's 103. */
import { append, type Headers, joined } from '../../http/headers.js';
import type { Hints } from '../../rewrite/decide/hints.js';
import type { FinishedPage } from '../page/finished-pages.js';
import type { Visit } from '../visit.js';

/** nginx refuses a response whose headers pass 4 KiB, unless told otherwise. Others are added later. */
const maxHeaderBytes = 3200;
const maxHintBytes = 2200;

/** Adds the hints that there is room for beside the headers that the origin gave. */
export function addLinkHints(
  visit: Visit,
  given: Headers,
  { hints, reason }: FinishedPage,
  headers: Headers,
): void {
  const own = fitting(takesEarlyHints(visit) ? hints.early : hints.final, given);
  if (!reason && hints.unusedHosts.length > 0) dropHintsFor(hints.unusedHosts, headers);
  if (own.length > 0) append(headers, 'link', own.join(', '));
}

export function hintsForEarly(visit: Visit, { early, fonts }: Hints): string[] {
  return fitting(isCloudflare(visit) ? early : [...early, ...fonts], {});
}

function isCloudflare({ headers }: Visit): boolean {
  return /cloudflare/i.test(joined(headers['cdn-loop']) ?? '');
}

/** Cloudflare makes its own 103 of the page's header. WebKit must not get those hints in a page's. */
function takesEarlyHints(visit: Visit): boolean {
  if (!isCloudflare(visit) || visit.services.settings.vary.encodingOnly) return false;
  return !/AppleWebKit\/6/.test(joined(visit.headers['user-agent']) ?? '');
}

function fitting(hints: string[], headers: Headers): string[] {
  if (hints.length === 0) return hints;
  let room = maxHeaderBytes;
  for (const name of Object.keys(headers)) {
    const value = headers[name];
    room -=
      (name.length + 4) * (Array.isArray(value) ? value.length : 1) + (joined(value)?.length ?? 0);
  }
  room = Math.min(room, maxHintBytes);
  return hints.filter((hint) => hint.length + 2 <= room && (room -= hint.length + 2) >= 0);
}

/** The origin's own hints would have the browser contact a host that the page no longer uses. */
function dropHintsFor(hosts: string[], headers: Headers): void {
  const links = joined(headers.link)?.split(/,\s*(?=<)/) ?? [];
  const kept = links.filter(
    (link) => !hosts.includes(/^<(?:https?:)?\/\/([^/>]+)/.exec(link)?.[1] ?? ''),
  );
  if (kept.length > 0) headers.link = kept.join(', ');
  else delete headers.link;
}
