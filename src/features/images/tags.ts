/**
 * A copy's ETag holds its original's validators. So a visitor who has the copy is answered by a
 * conditional request to the origin, which still decides whether they may have the file.
 */
import { crc32 } from 'node:zlib';
import { type Headers, joined, without } from '../../http/headers.js';
import { type Answer, served } from '../../proxy/answer.js';
import type { Conditions } from '../../proxy/page/conditional.js';
import { headersForOtherBytes } from '../../proxy/page/page.js';
import type { Format } from './order.js';

const copyTag = /"[\da-f]+-[\da-f]+-(avif|webp|jpeg)-([\w-]{1,400})"/;

export interface HeldCopy {
  tag: string;
  format: Format;
  /** For the origin. */
  conditions: Headers;
}

/** From a date, a browser guesses how long to keep a file that states no lifetime. */
export function headersOfCopy(original: Headers, copy: Buffer, format: Format): Headers {
  const { etag, 'last-modified': modified } = original;
  const validators = Buffer.from(`${joined(etag) ?? ''}\n${joined(modified) ?? ''}`, 'latin1');
  const parts = [crc32(copy).toString(16), copy.length.toString(16), format];
  return {
    ...headersForOtherBytes(original),
    ...(modified && { 'last-modified': modified }),
    'content-type': `image/${format}`,
    etag: `"${[...parts, validators.toString('base64url')].join('-')}"`,
  };
}

/** Undefined unless the visitor has a copy in one of the formats, whose original had a validator. */
export function heldCopyIn(
  conditions: Conditions | undefined,
  formats: Format[],
): HeldCopy | undefined {
  const [tag, held, encoded = ''] = copyTag.exec(conditions?.noneMatch ?? '') ?? [];
  const format = formats.find((one) => one === held);
  const [, etag, modified] =
    /^([ -~]*)\n([ -~]*)$/.exec(Buffer.from(encoded, 'base64url').toString('latin1')) ?? [];
  if (!tag || !format || !(etag || modified)) return undefined;
  return {
    tag,
    format,
    conditions: etag ? { 'if-none-match': etag } : { 'if-modified-since': modified },
  };
}

/** `headers` are those of the origin's 304. */
export function confirmation({ tag, format }: HeldCopy, headers: Headers): Answer {
  const own = { ...without(headersForOtherBytes(headers), new Set(['content-type'])), etag: tag };
  return { status: 304, headers: own, outcome: served('image', format) };
}
