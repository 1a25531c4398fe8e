/**
 * The reasons for leaving something alone, but for those that only one pass gives. The names appear in the `X-Hoistway` header, logs and
 * reports, so a released name never changes.
 */

/** Why a whole response was passed through. */
export const pageReasons = {
  method: 'The request is not a GET.',
  'opt-out': 'The URL has ?hoistway=off.',
  'bypass-path': 'The path is listed in bypass.paths.',
  'bypass-cookie': 'The request has a cookie listed in bypass.cookies.',
  admin: 'The URL is a WordPress administration or login screen.',
  'logged-in': 'The visitor is logged in to WordPress.',
  preview: 'The URL is a preview or a page builder.',
  'script-request': 'A script asked for the page, and may use only a part of it.',
  'bad-host': 'The Host header and the URL do not make an address.',
  'not-forwarded': 'The request has Max-Forwards: 0, or an unknown transfer coding.',
  'origin-failed': 'The origin gave no whole answer; the log has the cause.',
  status: 'The status code does not carry a whole page.',
  'not-html': 'The response is not HTML.',
  attachment: 'The response is a download.',
  'no-transform': 'Cache-Control forbids transforming the response.',
  streamed: 'The origin asks for no buffering, with X-Accel-Buffering: no.',
  hook: 'A shouldBuffer hook refused it, or failed.',
  'content-encoding': 'The response has a content coding that cannot be read.',
  'page-too-large': 'The page is larger than limits.pageBytes.',
  busy: 'Other pages hold all of limits.bufferedBytes.',
  behind: 'The page waited for the processor for over timeouts.queueMs.',
  charset: 'The page is in an encoding that does not keep ASCII as it is.',
  fragment: 'The response is a piece of HTML, not a whole document.',
  amp: 'The page is an AMP page.',
  'ambiguous-markup': 'Browsers might read the markup in another way than Hoistway does.',
  'too-deep': 'Elements are nested too deeply.',
  'too-many-styles': 'The page has more than 1,000 stylesheets.',
  'already-rewritten': 'The page has been through Hoistway.',
  'held-back': "The view was drawn for field.holdback, and gets the origin's page.",
  'nothing-to-do': 'No pass had anything to change.',
  error: 'Rewriting failed; the log has the cause.',
} as const;

/** Why a stylesheet was left as it is. */
export const sheetReasons = {
  // Loading
  foreign: 'It is on another host. If the origin serves it too, list the host in cache.hosts.',
  remote: 'It is on another host, and the browser goes on getting it from there.',
  pending: 'It was not in the cache yet.',
  'fetch-failed': 'The origin did not deliver it whole.',
  'not-css': 'Its URL answers with something other than CSS.',
  private: 'It is private, may not be stored, or varies by visitor.',
  varies: 'It varies by visitor, so a copy can only be its stand-in.',
  slow: 'The origin took over cache.waitMs to confirm it, so the last copy can only be its stand-in.',
  'no-transform': 'Its Cache-Control forbids transforming it.',
  volatile: 'Its URL changes too often for caching it to pay.',
  'cache-full': 'The files in use do not all fit in cache.maxBytes.',
  'sheet-too-large': 'It is larger than limits.sheetBytes.',
  // Reading
  'unknown-encoding': 'Neither it nor the page says how its text is encoded.',
  malformed: 'It has a syntax error whose recovery could change if it were moved.',
  // Its element
  excluded: 'It is listed in exclude.',
  inert: 'It is inside noscript or template, or is not CSS.',
  switchable: 'It is an alternate, titled or disabled sheet, or has an event handler.',
  scripted: 'A script of the page may change, walk or copy it, so it ends as its own element.',
  'in-place': 'A script swaps in the next page, and has to find it as it was served.',
  anchor: 'It is empty, and scripts may use it as an anchor.',
  integrity: 'It does not match its integrity hash.',
  policy: "The page's security policy or referrer policy does not allow the change.",
  'variable-url': 'A relative URL in a custom property depends on where it is.',
  // Passes
  'in-content': 'It belongs to the content around it.',
  'layer-order': 'Moving it would change the order of cascade layers.',
  'base-url': 'Moving it across the base element would change its URLs.',
  router:
    'The page navigates with the Interactivity router, which disables sheets that scripts add.',
  print: 'It applies to print only, and does not block rendering.',
  imports: 'It imports a sheet that could not be followed.',
  embedded: 'It holds a large embedded font or image.',
  'page-cap': 'The page would grow by more than defer.maxBytes.',
  'fetch-mode': 'It has a crossorigin or integrity attribute.',
  'no-gain': 'Something else blocks the first paint, so added CSS would only slow the page.',
  'font-display': 'It is an icon font, or its URL asks for another display than swap.',
  'optional-font':
    'Loading it late would swap in a font of the page that has font-display: optional.',
} as const;

/** Why a script was left where it is. */
export const scriptReasons = {
  // Reading
  foreign: sheetReasons.foreign,
  pending: sheetReasons.pending,
  'fetch-failed': sheetReasons['fetch-failed'],
  'not-script': 'Its URL answers with something other than JavaScript.',
  private: sheetReasons.private,
  volatile: sheetReasons.volatile,
  'cache-full': sheetReasons['cache-full'],
  'script-too-large': 'It is larger than limits.scriptBytes, or takes too much memory to read.',
  integrity: sheetReasons.integrity,
  'too-deep': 'It is nested too deeply to be read.',
  malformed: 'It has a syntax error.',
  // Passes
  policy: sheetReasons.policy,
  'no-gate': 'Something early in the body needs it, or the body has no safe place for it.',
  opaque: 'It runs text as code, or is too long or tangled to judge.',
  'no-gain': 'Something else blocks the first paint, or needs it in the head.',
} as const;

/** Why the size of a video or a poster is not known. */
export const mediaReasons = {
  foreign: sheetReasons.foreign,
  pending: sheetReasons.pending,
  'fetch-failed': 'The origin did not deliver it.',
  'not-media': 'Its URL answers with something other than a video or an image.',
  private: sheetReasons.private,
  volatile: sheetReasons.volatile,
  'cache-full': sheetReasons['cache-full'],
  'media-too-large': 'Its size was not found within the limits on requests, bytes and time.',
  'no-size': 'It is damaged, or has no size that all browsers agree on.',
} as const;

/** One that a pass declares in its own file. */
export type OwnReason = string & { readonly own: true };
export type MediaReason = keyof typeof mediaReasons;
export type PageReason = keyof typeof pageReasons;
export type ScriptReason = keyof typeof scriptReasons;
export type SheetReason = keyof typeof sheetReasons;
