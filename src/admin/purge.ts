import type { IncomingMessage } from 'node:http';

const USAGE =
  'Send POST /purge for everything, or POST /purge?prefix=/wp-content/themes/ for a part.';

/** What a purge request asks for. A slip is refused, since ignoring it would purge everything. */
export function readPurge({
  url = '',
  headers,
}: IncomingMessage): { prefix: string } | { fault: string } {
  const refuse = (cause: string): { fault: string } => ({ fault: `${cause} ${USAGE}` });
  if (Number(headers['content-length']) > 0 || headers['transfer-encoding']) {
    return refuse('A purge takes no body.');
  }
  if (url === '/purge') return { prefix: '' };

  const [first, ...others] = new URLSearchParams(url.slice('/purge'.length));
  if (first?.[0] !== 'prefix' || others.length > 0) {
    return refuse('The only parameter is prefix, given once.');
  }
  const prefix = normalise(first[1]);
  return prefix
    ? { prefix }
    : refuse('A prefix is a path or an http(s) URL, without *, #, \\ or dot segments.');
}

/** In the spelling of the cache's URLs: a lower-case host, and percent-encoded. */
function normalise(text: string): string | undefined {
  if (!/^(\/(?!\/)|https?:\/\/[^/])/i.test(text)) return undefined;
  if (/[*#\\\p{Cc}]|\/(\.|%2e){1,2}([/? ]|$)/iu.test(text)) return undefined;
  const url = URL.parse(text, 'http://localhost');
  if (!url) return undefined;
  return text.startsWith('/') ? url.href.slice(url.origin.length) : url.href;
}
