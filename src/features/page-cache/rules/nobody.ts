/** The request that a stored page is fetched with, so that nothing of one visitor's can get into it. */
import { type Headers, joined, members } from '../../../http/headers.js';
import { drawAddress, followsAddress, isAddress, isLocal } from './addresses.js';
import { repeatsUrl, tellsScheme, type WantedPage } from './keys.js';

export const isInEveryKey = (name: string): boolean =>
  /(?:^|-)host$|^x-forwarded-(?!for$)/.test(name) || tellsScheme.test(name);

/** `ownersHeaders` are those of `variantHeaders`, and `vary` those that the origin has named. */
export function nobodysHeaders(
  { headers, cookie }: WantedPage,
  ownersHeaders: string[],
  vary: string[],
): Headers {
  const keyed = members(ownersHeaders);
  // An owner who keys by the country expects PHP to find that country from the address.
  const keepsAddress = keyed.some((name) => name in headers && followsAddress.test(name));
  const nobodysAddress = drawAddress();
  const plain: Headers = cookie === undefined ? {} : { cookie };
  for (const [name, value] of Object.entries(headers)) {
    if (name === 'cookie' || name === 'referer') continue;
    if (keyed.includes(name) || vary.includes(name) || isInEveryKey(name)) plain[name] = value;
    else if (repeatsUrl.test(name)) plain[name] = joined(value)!.replace(/\?.*/, '');
    else if (name === 'forwarded' && !keepsAddress)
      plain[name] = joined(value)!.replace(/\bfor=[^;,]*/gi, `for=${nobodysAddress}`);
    else if (name === 'x-forwarded-for' || isAddress(value))
      plain[name] = keepsAddress ? value : nobodysAddress;
    else if (!followsAddress.test(name)) plain[name] = value;
  }
  return plain;
}

/** The user agent is what access logs show. It avoids words such as "bot", for which plugins change the page. */
export function markedAsWarming(headers: Headers): Headers {
  return { ...headers, 'user-agent': `${joined(headers['user-agent']) ?? ''} Hoistway/warm` };
}

/** Whether the origin was told less than the visitor said. */
export function isWithheld(visitors: Headers, nobodys: Headers): boolean {
  return Object.keys(visitors).some(
    (name) =>
      visitors[name] !== nobodys[name] && !(name === 'x-forwarded-for' && isLocal(visitors)),
  );
}
