/** One request to the origin that belongs to no visitor's connection, so it goes on when they leave. */
import { Readable } from 'node:stream';
import { errors } from 'undici';
import { readAtMost } from '../../../http/body.js';
import { decodeBody } from '../../../http/codings/decode.js';
import { endToEnd, type Headers, joined } from '../../../http/headers.js';
import type { OriginResponse } from '../../../proxy/forward/forward.js';
import { responseReason } from '../../../proxy/page/eligibility.js';
import type { Context } from '../context.js';

export interface Fetched extends OriginResponse {
  /** A page that could be rewritten has been read, and its stream repeats these. */
  bytes?: Buffer | 'too-large';
}

/** A status over 599 is a firewall's refusal. */
export const isTrouble = (status: number): boolean =>
  (status >= 500 && status <= 599) || status === 429;

export const isPage = ({ services }: Context, { statusCode, headers }: OriginResponse): boolean =>
  statusCode === 200 && !responseReason(statusCode, headers, services.settings.limits);

/** The caller reads or destroys the stream. While `isAwaited`, the origin may take as long as a visitor's request could. */
export async function fetchPage(
  context: Context,
  path: string,
  request: Headers,
  isAwaited = (): boolean => false,
): Promise<Fetched> {
  const { origin, settings } = context.services;
  const { pageBytes } = settings.limits;
  const deadline = new AbortController();
  let isReading = false;
  const timer = setInterval(() => {
    if (isReading || !isAwaited()) deadline.abort(new errors.BodyTimeoutError());
  }, settings.timeouts.pageMs).unref();
  try {
    const asked = { method: 'GET', path, headers: request, signal: deadline.signal };
    const { statusCode, headers, body } = await origin.request(asked);
    const stream = body.on('error', () => undefined);
    const response = { statusCode, headers: endToEnd(headers), stream };
    if (!isPage(context, response)) return response;

    isReading = true;
    timer.refresh();
    const rest = body.on('data', () => timer.refresh()).pause();
    const bytes = await readAtMost(rest, pageBytes + 1);
    if (bytes.length > pageBytes) return { ...response, bytes: 'too-large' };
    return { ...response, bytes, stream: Readable.from([bytes], { objectMode: false }) };
  } finally {
    clearInterval(timer);
  }
}

export async function decoded(
  { services }: Context,
  { bytes, headers }: Pick<Fetched, 'bytes' | 'headers'>,
): Promise<Buffer | undefined> {
  if (typeof bytes !== 'object') return undefined;
  const coding = joined(headers['content-encoding']);
  const result = await decodeBody(bytes, coding, services.settings.limits.pageBytes);
  return typeof result === 'string' ? undefined : result;
}

export const unzipped = (context: Context, bytes: Buffer): Promise<Buffer | undefined> =>
  decoded(context, { bytes, headers: { 'content-encoding': 'gzip' } });
