/**
 * Finds a video's or an image's size in a few ranges of its file.
 * https://www.rfc-editor.org/rfc/rfc9110#name-range-requests
 */
import { readAtMost } from '../../http/body.js';
import { joined } from '../../http/headers.js';
import type { MediaReason } from '../../reasons.js';
import type { Response } from '../kinds/kind.js';
import { copyableType, fingerprintOf } from './copyable.js';
import type { Excerpt, MediaSize } from './size.js';
import { findSizeOnThread } from './thread.js';

const maxRequests = 4;
/** The first range holds most files' headers. Later ones are for a `moov` box, which can be large. */
const [firstBytes, laterBytes] = [128 * 1024, 1024 * 1024];

const rangeOf = (offset: number, count: number): string => `bytes=${offset}-${offset + count - 1}`;
export const firstRange = rangeOf(0, firstBytes);

/** `first` answers `firstRange`. Rejects where the origin's answers do not fit together. */
export async function measure(
  first: Response,
  ask: (range: string) => Promise<Response>,
): Promise<MediaSize | MediaReason> {
  const excerpt =
    first.statusCode === 206 ? await readRange(first, 0, firstBytes) : await readStart(first);
  for (let requests = 1; ; requests++) {
    const finding = await findSizeOnThread(excerpt);
    if (typeof finding === 'string') return finding;
    if (!('needs' in finding)) return { ...finding, ...resizingFacts(first, excerpt) };
    // An origin that ignores Range would only send the same start again.
    if (requests === maxRequests || first.statusCode !== 206) return 'media-too-large';
    const next = await ask(rangeOf(finding.needs, laterBytes));
    const { length, parts } = await readRange(next, finding.needs, laterBytes);
    if (length !== excerpt.length || versionOf(next) !== versionOf(first)) {
      throw new Error('The file changed while it was read.');
    }
    excerpt.parts.push(...parts);
  }
}

function resizingFacts(
  { statusCode, headers }: Response,
  { length, parts }: Excerpt,
): Partial<MediaSize> {
  const { bytes } = parts[0]!;
  const isJpeg = copyableType(headers) === 'jpeg' && bytes[0] === 0xff && bytes[1] === 0xd8;
  const hasLength = statusCode === 206 || headers['content-length'] !== undefined;
  return isJpeg && hasLength ? { fingerprint: fingerprintOf(bytes), fileBytes: length } : {};
}

function versionOf({ headers }: Response): string {
  return `${joined(headers.etag)} ${joined(headers['last-modified'])}`;
}

async function readStart({ headers, body }: Response): Promise<Excerpt> {
  const bytes = await readAtMost(body, laterBytes);
  const declared = Number(joined(headers['content-length'])) || Number.MAX_SAFE_INTEGER;
  const length = bytes.length < laterBytes ? bytes.length : declared;
  return { length, parts: [{ offset: 0, bytes }] };
}

async function readRange(response: Response, offset: number, count: number): Promise<Excerpt> {
  const range = joined(response.headers['content-range']) ?? '';
  const [, from, length] = /^bytes (\d+)-\d+\/(\d{1,15})$/i.exec(range) ?? [];
  if (response.statusCode !== 206 || Number(from) !== offset) {
    void response.body.dump().catch(() => undefined);
    throw new Error('The origin did not send the range that was asked for.');
  }
  return {
    length: Number(length),
    parts: [{ offset, bytes: await readAtMost(response.body, count) }],
  };
}
