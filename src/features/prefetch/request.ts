import type { Headers } from '../../http/headers.js';
import { tag } from './rules.js';

/** With a further tag, a rule of the site's own wants the page too, and the request is the site's. */
export const isHoverPrefetch = (headers: Headers): boolean =>
  headers['sec-speculation-tags'] === `"${tag}"`;
