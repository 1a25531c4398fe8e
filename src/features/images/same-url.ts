/** A JPEG or PNG as AVIF or WebP, under its own URL. */
import type { Answer } from '../../proxy/answer.js';
import type { OriginResponse } from '../../proxy/forward/forward.js';
import { withholdConditions } from '../../proxy/page/conditional.js';
import { addVary } from '../../proxy/page/vary.js';
import type { Visit } from '../../proxy/visit.js';
import { acceptedFormats, answerWithCopy, answerWithOriginal } from './answer.js';
import type { Converter } from './copies/converter.js';
import { type Format, formatFor, sourceOf } from './order.js';
import { readOriginal, sourceIn } from './original.js';
import { settings } from './settings.js';
import { confirmation, heldCopyIn } from './tags.js';

const picturePath = /\.(jpe?g|png)$/i;

/** Whether some visitor may get a copy under this URL. */
export function mayHaveCopies({
  path,
  isExempt,
  services,
}: Pick<Visit, 'path' | 'isExempt' | 'services'>): boolean {
  const { formats } = settings.of(services.settings);
  const mayVary = formats.length > 0 && !services.settings.vary.encodingOnly;
  return mayVary && !isExempt && picturePath.test(path);
}

function offeredFormats(visit: Visit): Format[] {
  const isPlain = !visit.reason && visit.method === 'GET' && visit.headers.range === undefined;
  return isPlain ? acceptedFormats(visit) : [];
}

/** The origin's 304 would keep a cache on the original for ever, so Hoistway answers the conditions. */
export function withOwnConditions(visit: Visit): Visit | undefined {
  if (visit.conditions || !mayHaveCopies(visit) || offeredFormats(visit).length === 0)
    return undefined;
  const headers = { ...visit.headers };
  const conditions = withholdConditions(headers);
  Object.assign(headers, heldCopyIn(conditions, offeredFormats(visit))?.conditions);
  return { ...visit, headers, conditions };
}

/** Undefined where the response is to go on as it is. */
export async function answerAsImage(
  visit: Visit,
  response: OriginResponse,
  converter: Converter,
): Promise<Answer | undefined> {
  const { statusCode, headers, stream } = response;
  if (![200, 206, 304].includes(statusCode)) return undefined;
  addVary(headers, ['Accept']);
  const held = statusCode === 304 && heldCopyIn(visit.conditions, offeredFormats(visit));
  if (held) {
    stream.resume();
    return confirmation(held, headers);
  }
  const source = sourceIn(response);
  const format = formatFor(source, offeredFormats(visit));
  if (!source || !format) return undefined;

  const original = await readOriginal(visit, response);
  if (typeof original === 'string') return answerWithOriginal(headers, stream, original);
  if (sourceOf(original.bytes) !== source)
    return answerWithOriginal(headers, original.bytes, 'damaged');
  const order = { target: visit.target, format, width: undefined };
  return answerWithCopy(visit, converter, original, order);
}
