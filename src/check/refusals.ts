/** The causes for which a page cannot be checked, each with its mend. */
import { HoistwayError } from '../errors.js';
import { type PageReason, pageReasons } from '../reasons.js';

const causes: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the connection was reset',
  ENOTFOUND: 'the name is not known',
  EAI_AGAIN: 'the name could not be looked up',
  UND_ERR_CONNECT_TIMEOUT: 'it did not accept the connection in time',
  UND_ERR_HEADERS_TIMEOUT: 'it did not answer in time',
  UND_ERR_SOCKET: 'it closed the connection',
  ERR_SSL_WRONG_VERSION_NUMBER: 'it does not speak HTTPS',
};

export function cannotCheck(message: string, cause?: unknown): HoistwayError {
  return new HoistwayError('HOISTWAY_CANNOT_CHECK', message, { cause });
}

export function unreachable(origin: string, error: NodeJS.ErrnoException): HoistwayError {
  const code = error.code ?? '';
  const cause = /CERT|SIGNATURE/.test(code)
    ? `its certificate is not trusted (${code}). For a private CA, set originCa`
    : (causes[code] ?? error.message);
  return cannotCheck(`Cannot reach ${origin}: ${cause}.`, error);
}

/** Visitors get such a page rewritten, so comparing the origin's with itself would mislead. */
const passedThrough: Partial<Record<PageReason, string>> = {
  'logged-in': 'Give the cookies of a private window.',
  'opt-out': 'Take that out of the address.',
  busy: 'Raise that setting.',
  error: 'Run hoistway in front of the site to see it.',
};

export function refuseIfPassedThrough(url: string, reason: PageReason | undefined): void {
  const mend = reason && passedThrough[reason];
  if (mend) throw cannotCheck(`${url} is not rewritten. ${pageReasons[reason]} ${mend}`);
}

/** People type an address without its scheme. */
export function typedAddress(text: string): URL {
  const url = URL.parse(/^[a-z][a-z\d+.-]*:\/\//i.test(text) ? text : `https://${text}`);
  if (!url || !/^https?:$/.test(url.protocol) || !/^([\w.-]+|\[.*\])$/.test(url.hostname)) {
    // What stands before an @ may be a password.
    throw cannotCheck(`${text.replace(/^.*@/s, '…@')} is not an http:// or https:// address.`);
  }
  url.hash = '';
  return url;
}
