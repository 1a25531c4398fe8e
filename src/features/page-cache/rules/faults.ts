import { type Headers, joined, members } from '../../../http/headers.js';
import type { CacheReason } from './reasons.js';

const localAddress = /^(127\.|10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.|::1$|f[cde]..:)/;

/** PHP's own message, which may be all that there is. */
const fatalError = /(?:Fatal|Parse) error(?:<\/b>)?: /;

/** What a page's own text has against storing it. */
export function faultIn(text: string, request: Headers): CacheReason | undefined {
  // PHP that dies halfway has often sent its 200 already.
  const isClosed = /<\/(html|body)\s*>/i.test(text);
  const isCut = !isClosed && (/<html[\s>]/i.test(text) || fatalError.test(text));
  // WordPress then adds a whole page of its own.
  if (isCut || !/\S/.test(text) || text.includes('<body id="error-page">')) return 'incomplete';
  const agent = joined(request['user-agent']) ?? '';
  const own = members(request['x-forwarded-for']).filter((one) => !localAddress.test(one));
  const isEchoed = (value: string): boolean =>
    text.includes(value) || text.includes(value.replaceAll('/', '\\/'));
  // A shorter one could be any word or number.
  const values = [...own.filter((one) => one.length > 6), ...(agent.length > 20 ? [agent] : [])];
  return values.slice(-8).some(isEchoed) ? 'echo' : undefined;
}
