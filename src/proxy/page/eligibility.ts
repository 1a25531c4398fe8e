/** Which responses are buffered. Each line is one reason for passing a response through. */
import { unescape } from 'node:querystring';
import { canDecode } from '../../http/codings/decode.js';
import { joined, members, type Headers } from '../../http/headers.js';
import type { PageReason } from '../../reasons.js';
import type { CoreSettings } from '../../settings/core.js';
import { matchesPattern } from '../../settings/pattern.js';

const adminPath = /\/(?:wp-admin|wp-login\.php)(?:\/|$)/i;
const html = /^text\/html\s*(?:;|$)/i;
const rewritten = /\brewritten\b/;
const assetPath =
  /\.(?:css|m?js|map|json|xml|txt|a?png|jpe?g|gif|webp|avif|svg|ico|woff2?|[ot]tf|eot|mp[34]|m4[av]|web[am]|og[gv]|wav|mov|pdf|zip|gz|wasm)$/i;
/** WordPress's feeds and REST API. */
const dataPath =
  /\/feed(?:\/(?:feed|rdf|rss2?|atom))?\/?$|\.(?:rss|atom|rdf|ics)$|\/wp-json(?:\/|$)/i;
const dataQuery = /[?&](?:feed|rest_route)=[^&]/;
const dataType = /^(?:application\/(?:(?:rss|atom|rdf)\+xml|(?:\w+\+)?json)|text\/calendar)\b/i;
const personalCookie = /cart|^wp[_-](woocommerce_session|postpass)|^comment_author|logged_in/i;
const documentDestinations = new Set(['document', 'iframe', 'frame', 'embed', 'object']);
const previewKeys = [
  'preview',
  'customize_changeset_uuid',
  'elementor-preview',
  'fl_builder',
  'et_fb',
  'vc_action',
  'ct_builder',
  'tve',
  'fb-edit',
  'bricks',
];

/** HEAD is judged as GET is, because its headers must agree with those of the GET. */
export function requestReason(
  { method, path, query }: { method: string; path: string; query: string },
  headers: Headers,
  bypass: CoreSettings['bypass'],
): PageReason | undefined {
  if (method !== 'GET' && method !== 'HEAD') return 'method';
  const parameters = query ? new URLSearchParams(query) : undefined;
  const cookies = cookieNames(headers);
  if (parameters?.getAll('hoistway').includes('off')) return 'opt-out';
  if (adminPath.test(path)) return 'admin';
  if (cookies.some((name) => name.startsWith('wordpress_logged_in_'))) return 'logged-in';
  if (parameters && previewKeys.some((key) => parameters.has(key))) return 'preview';
  if (isListed(bypass.paths, path) || isListed(bypass.paths, unescape(path))) return 'bypass-path';
  if (cookies.some((name) => isListed(bypass.cookies, name))) return 'bypass-cookie';
  if (isFromScript(headers)) return 'script-request';
  if (forbidsTransform(headers)) return 'no-transform';
  return undefined;
}

export function responseReason(
  status: number,
  headers: Headers,
  limits: CoreSettings['limits'],
): PageReason | undefined {
  if (rewritten.test(joined(headers['x-hoistway']) ?? '')) return 'already-rewritten';
  if (status !== 200 && status < 400) return 'status';
  if (!isHtml(headers)) return 'not-html';
  if (isAttachment(headers)) return 'attachment';
  if (forbidsTransform(headers)) return 'no-transform';
  if (isStreamed(headers)) return 'streamed';
  if (!canDecode(joined(headers['content-encoding']))) return 'content-encoding';
  if (Number(headers['content-length']) > limits.pageBytes) return 'page-too-large';
  return undefined;
}

/** Whether a page may show what is one visitor's own. */
export function isPersonal(request: Headers, response: Headers): boolean {
  return (
    /private|no-store/i.test(joined(response['cache-control']) ?? '') ||
    cookieNames(request).some((name) => personalCookie.test(name))
  );
}

/** Whether another request for the same URL, or this one at a quieter time, may get a rewrite. */
export function mayBeRewritten(status: number, headers: Headers): boolean {
  if (status !== 200 && status !== 206 && status < 400) return false;
  return (
    isHtml(headers) && !isAttachment(headers) && !forbidsTransform(headers) && !isStreamed(headers)
  );
}

/** Whether the origin's 304 may stand for a page. It seldom says, so the request has to. */
export function mayConfirmPage(
  { path, target, headers }: { path: string; target: string; headers: Headers },
  response: Headers,
): boolean {
  if (response['content-type'] !== undefined) return mayBeRewritten(200, response);
  if (assetPath.test(path) || isForData(path, target, headers)) return false;
  return isFromScript(headers) || !isForAsset(path, headers);
}

/** Whether the request alone shows that it is for a feed or an API. */
export function isForData(path: string, target: string, headers: Headers): boolean {
  if (headers['sec-fetch-mode'] === 'navigate') return false;
  return (
    dataPath.test(path) || dataQuery.test(target) || dataType.test(joined(headers.accept) ?? '')
  );
}

/** Whether the request alone shows that it is for an image, a sheet or the like. */
export function isForAsset(path: string, headers: Headers): boolean {
  if (assetPath.test(path)) return true;
  if (isForNavigation(headers)) return false;
  const destination = joined(headers['sec-fetch-dest']);
  if (destination !== undefined) return !documentDestinations.has(destination);
  // Browsers send Sec-Fetch-Dest over HTTPS only.
  const accept = joined(headers.accept) ?? '';
  return /^(?:image\/|audio\/|video\/|text\/css)/.test(accept) && !accept.includes('text/html');
}

function cookieNames(headers: Headers): string[] {
  const pairs = joined(headers.cookie)?.split(';') ?? [];
  return pairs.map((pair) => pair.split('=', 1)[0]?.trim() ?? '');
}

function isListed(patterns: string[], text: string): boolean {
  return patterns.some((pattern) => matchesPattern(pattern, text));
}

/**
 * A navigation that a service worker passes on, and a browser's own prefetch, have the destination
 * of a script's request. No script can set the headers that tell them from one.
 */
function isForNavigation(headers: Headers): boolean {
  if (headers['sec-fetch-dest'] !== 'empty') return false;
  return headers['sec-fetch-mode'] === 'navigate' || isForPrefetch(headers);
}

/** A link's. That of a speculation rule is made as a navigation, and is used whatever its Vary. */
export function isForPrefetch(headers: Headers): boolean {
  const purpose = joined(headers['sec-purpose']) ?? '';
  return headers['sec-fetch-dest'] === 'empty' && /^prefetch\b/.test(purpose);
}

export function isFromScript(headers: Headers): boolean {
  if (headers['sec-fetch-dest'] === 'empty' && !isForNavigation(headers)) return true;
  // Android's WebView puts the app's package name here, on ordinary navigations too.
  const requester = joined(headers['x-requested-with']);
  return requester !== undefined && !requester.includes('.');
}

function isHtml({ 'content-type': type }: Headers): boolean {
  return typeof type === 'string' && html.test(type);
}

function isStreamed(headers: Headers): boolean {
  return members(headers['x-accel-buffering']).includes('no');
}

function forbidsTransform(headers: Headers): boolean {
  return members(headers['cache-control']).includes('no-transform');
}

/** Any type but `inline` means a download (RFC 6266 4.2). */
function isAttachment(headers: Headers): boolean {
  const disposition = joined(headers['content-disposition']);
  return disposition !== undefined && !/^inline\s*(?:;|$)/i.test(disposition);
}
