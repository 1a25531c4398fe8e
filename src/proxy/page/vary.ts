/**
 * What a cache in front is told of the forms that a page's URL has. Each form carries the same
 * Vary: nginx keeps one list for a URL, so an answer with a shorter one would be given to everyone.
 */
import { append, members, type Headers } from '../../http/headers.js';
import type { Visit } from '../visit.js';
import { isForPrefetch, mayBeRewritten, mayConfirmPage } from './eligibility.js';
import { keepFromSharedCaches } from './lifetime.js';

/** With the origin's own, these have to fit in the 128 bytes of Vary that nginx will store. */
const variesBy = [
  'Accept-Encoding',
  // These keep the page from a script that uses only its body.
  'Sec-Fetch-Dest',
  'X-Requested-With',
  'Sec-Fetch-Mode',
  'Sec-Purpose',
  // A proxy in front may pass on a visitor's own, which decides what is inlined.
  'X-Forwarded-Host',
];

/**
 * The navigation that a prefetch is for has other Sec-Fetch headers, and would not use the copy. Its
 * Accept is the same, and a script's is not. With this shorter list, no shared cache may keep it.
 */
const prefetchVariesBy = ['Accept-Encoding', 'Accept', 'X-Requested-With'];

export function declareVariance(visit: Visit, status: number, headers: Headers): void {
  if (visit.isExempt) return;
  const { encodingOnly } = visit.services.settings.vary;
  const isPrefetch = !encodingOnly && isForPrefetch(visit.headers);
  const names = encodingOnly ? ['Accept-Encoding'] : isPrefetch ? prefetchVariesBy : variesBy;
  if (status === 304) {
    // A cache takes a 304's Vary in place of the stored one.
    if (mayConfirmPage(visit, headers)) addVary(headers, names);
  } else if (mayBeRewritten(status, headers)) {
    addVary(headers, names);
    if (isPrefetch || dependsOnUnnamedHeader(visit, encodingOnly)) keepFromSharedCaches(headers);
  }
}

export function addVary(headers: Headers, names: string[]): void {
  const present = members(headers.vary);
  if (present.includes('*')) return;
  const added = names.filter((name) => !present.includes(name.toLowerCase()));
  if (added.length > 0) append(headers, 'vary', added.join(', '));
}

/** Whether a header of the request that Vary does not name has decided the answer. */
function dependsOnUnnamedHeader({ reason, headers }: Visit, encodingOnly: boolean): boolean {
  if (!encodingOnly) return reason === 'no-transform';
  return reason !== undefined || headers['x-forwarded-host'] !== headers.host;
}
