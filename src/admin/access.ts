/**
 * A loopback peer is not always the operator. It may be a proxy that relays for the world, or the
 * operator's browser running a site whose name now resolves to 127.0.0.1 (DNS rebinding).
 */
import type { IncomingMessage } from 'node:http';
import { isSameSecret } from '../http/secret.js';
import type { CoreSettings } from '../settings/core.js';

type Request = Pick<IncomingMessage, 'method' | 'headers' | 'httpVersion'> & {
  socket: { remoteAddress?: string };
};

export interface Denial {
  status: 401 | 403;
  message: string;
}

const LOOPBACK_PEER = /^(::1$|(::ffff:)?127\.)/;
const LOOPBACK_HOST = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;
const RELAY_HEADER = /^(x-forwarded-.*|forwarded|via|x-real-ip)$/;

/** Why a request may not see or change state, if it may not. */
export function denialOf(
  request: Request,
  { token, requireToken }: CoreSettings['admin'],
  isOwnForm = false,
): Denial | undefined {
  const isRead = request.method === 'GET' || request.method === 'HEAD';
  // Before the token, since a browser adds a remembered Basic login to any site's form.
  if (!isRead && !isOwnForm && isFromWebPage(request)) {
    return { status: 403, message: 'A web page may not change anything here.' };
  }
  if (!requireToken && isLocal(request)) return undefined;
  if (token === undefined) {
    return {
      status: 403,
      message: 'This is open only to direct requests for localhost. Set admin.token for others.',
    };
  }
  if (isSameSecret(offeredToken(request), token)) return undefined;
  return { status: 401, message: 'Give admin.token as a Bearer token, or as a Basic password.' };
}

function isFromWebPage({ headers }: Request): boolean {
  return headers.origin !== undefined || headers['sec-fetch-site'] !== undefined;
}

function isLocal({ socket, headers, httpVersion }: Request): boolean {
  return (
    LOOPBACK_PEER.test(socket.remoteAddress ?? '') &&
    LOOPBACK_HOST.test(headers.host ?? '') &&
    // A bare proxy_pass in nginx adds no header and replaces Host. Before 1.29.7 its HTTP version
    // gives it away. Since then nothing does, which is what admin.requireToken is for.
    httpVersion !== '1.0' &&
    !Object.keys(headers).some((name) => RELAY_HEADER.test(name))
  );
}

function offeredToken({ headers }: Request): Buffer {
  const [, scheme = '', value = ''] =
    /^(bearer|basic) +(.*)/i.exec(headers.authorization ?? '') ?? [];
  if (scheme.toLowerCase() !== 'basic') return Buffer.from(value, 'latin1');
  const pair = Buffer.from(value, 'base64');
  return pair.subarray(pair.indexOf(':') + 1);
}
