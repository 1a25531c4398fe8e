/** The cookies that a page sets for a newcomer. Their values are compared, and never shown. */
import { setCookiesIn } from '../access.js';
import { inAnotherBrowser } from '../devices.js';
import type { Arrival } from './sites.js';

export interface SetCookie {
  name: string;
  value: string;
  /** Another newcomer gets another value, or none. */
  isOwn: boolean;
}

/**
 * The recording repeats one visitor's session for ever, so the page is also asked for with
 * another browser. That comes seconds after the first answer, which also reveals a value that holds the time.
 */
export async function cookiesSetBy({ site, url, visitor }: Arrival): Promise<SetCookie[]> {
  const newcomer = { accept: visitor.accept, 'user-agent': visitor['user-agent'] };
  const first = setCookiesIn((await site.fetch(site.direct, url, newcomer)).headers);
  if (first.size === 0) return [];
  const other = { ...newcomer, 'user-agent': inAnotherBrowser(visitor['user-agent']) };
  const second = setCookiesIn((await site.fetch(site.direct, url, other)).headers);
  return [...first].map(([name, value]) => ({ name, value, isOwn: second.get(name) !== value }));
}
