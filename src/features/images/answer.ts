/** Answers with a copy of a picture, or with the original where there is none. */
import type { Readable } from 'node:stream';
import { append, type Headers, joined, members } from '../../http/headers.js';
import { type Answer, served, skipped } from '../../proxy/answer.js';
import { siteOf } from '../../proxy/forward/address.js';
import { shortenLifetime } from '../../proxy/page/lifetime.js';
import type { Visit } from '../../proxy/visit.js';
import type { Converter } from './copies/converter.js';
import type { Format, ImageReason, CopyRequest } from './order.js';
import { fetchOriginal, type Original } from './original.js';
import { settings } from './settings.js';
import { headersOfCopy } from './tags.js';

/** Those that the visitor names, in the owner's order. A tab that shows the image itself gets the file. */
export function acceptedFormats({ headers, services }: Visit): Format[] {
  const accepted = members(headers.accept).filter((one) => !/;\s*q=0(\.0*)?$/.test(one));
  const types = accepted.map((one) => one.split(';', 1)[0]!.trim());
  if (services.settings.vary.encodingOnly || types.includes('text/html')) return [];
  return settings.of(services.settings).formats.filter((one) => types.includes(`image/${one}`));
}

/** `target` is the original's URL. A copy that is not ready yet is ordered from the converter. */
export async function answerWithCopy(
  visit: Visit,
  converter: Converter,
  { headers, bytes, release }: Original,
  { target, ...order }: CopyRequest & { target: string },
): Promise<Answer> {
  const made = await converter.copyOf(bytes, order, laterFetch(visit, target));
  if (typeof made === 'string') return answerWithOriginal(headers, bytes, made);
  release();
  const saved = Number(headers['content-length']) - made.length;
  const outcome = served('image', order.format, `saved=${saved}`);
  return { status: 200, headers: headersOfCopy(headers, made, order.format), body: made, outcome };
}

export function answerWithOriginal(
  headers: Headers,
  body: Buffer | Readable,
  reason: ImageReason,
): Answer {
  if (reason === 'pending') {
    shortenLifetime(headers);
    // The copy will have the same date, which alone would confirm the original for ever.
    if (!headers.etag) delete headers['last-modified'];
    // Without a lifetime, a cache would guess a long one from the file's age. Any that was
    // added could make a guarded file cacheable.
    if (!/max-age|no-cache/i.test(joined(headers['cache-control']) ?? ''))
      append(headers, 'cache-control', 'no-cache');
  }
  return { status: 200, headers, body, outcome: skipped('not-html', `image=${reason}`) };
}

/** Fetches the picture again when its turn comes. */
function laterFetch({ headers, services }: Visit, path: string): () => Promise<Buffer | undefined> {
  const named = siteOf(path, headers);
  const site = named && (services.credentials?.siteFor(headers, named) ?? named);
  return async () => site && fetchOriginal(services, site, path);
}
