/** Whether a response that was made for nobody, and not stored, will do for the visitor who waited for it. */
import { joined } from '../../../http/headers.js';
import type { Visit } from '../../../proxy/visit.js';
import { setCookiesOf } from '../cookies/cookies.js';
import { looksRandom, mayBeShared } from '../cookies/shared-values.js';
import { isWithheld } from '../rules/nobody.js';
import { isPersonalCookie, sessionCookie } from '../settings.js';
import type { Refused } from './fetches.js';

/** Where it will not, the origin is asked again, just as the visitor asked. */
export function holdsFor(visit: Visit, refused: Refused): boolean {
  const { reason, response, askedWith, wasLifted } = refused;
  const { statusCode: status, headers, bytes } = response;
  if (bytes === 'too-large' || status === 401 || status === 403) return false;
  const hasQuery = visit.target !== visit.path;
  if (!hasQuery && !isWithheld(visit.headers, askedWith)) return reason !== 'echo';
  // A firewall may have turned the made-up address away.
  if (status === 429 || status === 503) return false;

  // A link that activates, logs in or downloads may work only once.
  if (hasKey(visit.path) || /^attachment/i.test(joined(headers['content-disposition']) ?? ''))
    return true;
  const cookies = setCookiesOf(headers);
  const logsIn = cookies.some(
    ({ name, value }) =>
      isPersonalCookie(name) || (name !== sessionCookie && !mayBeShared(name, value)),
  );
  if (logsIn && headers.location !== undefined && !hasQuery) return true;

  if (cookies.length > 0) return false;
  // Robots ask for most of the pages that do not exist, and would double their cost.
  if (status === 404 || status === 410) return !wasLifted && !visit.headers['sec-fetch-mode'];
  return reason === 'purged' || reason === 'too-large' || status >= 500;
}

/** Nobody can guess a link that works once, so its path has a long random part. */
const hasKey = (path: string): boolean =>
  path
    .split('/')
    .some(
      (part) => part.length >= 16 && (looksRandom(part) || /[a-z][A-Z].*[a-z][A-Z]/.test(part)),
    );
