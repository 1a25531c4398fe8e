/** A page in a cache keeps its fonts after the feature is turned off, by a redirect to the service. */
import type { Headers } from '../../http/headers.js';
import { type Answer, served } from '../../proxy/answer.js';
import type { Visit } from '../../proxy/visit.js';
import { readFontPath } from './font-url.js';

export function route({ method, path }: Visit): Answer | undefined {
  const url = readFontPath(path);
  if (!url) return undefined;
  if (method !== 'GET' && method !== 'HEAD') return fontAnswer(404);
  return fontAnswer(307, { location: url.href, 'cache-control': 'no-store' });
}

export function fontAnswer(
  status: number,
  headers: Headers = { 'cache-control': 'no-store' },
  body?: Buffer,
): Answer {
  const all = { 'access-control-allow-origin': '*', ...headers };
  return { status, headers: all, body, outcome: served('font') };
}
