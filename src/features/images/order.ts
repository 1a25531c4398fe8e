/** What can be asked of the encoder, and what it answers. */

export type Source = 'jpeg' | 'png';
export type Format = 'avif' | 'webp' | 'jpeg';

export interface CopyRequest {
  format: Format;
  /** Undefined to keep the original's width. */
  width: number | undefined;
}

/** Why the origin's bytes are sent. The names appear in `X-Hoistway` and in metrics. */
export const imageReasons = {
  pending: 'Its copy is not ready yet.',
  'no-gain': 'A copy that looks the same is not a tenth smaller.',
  unusual: 'It is animated, or has colours or a density that a copy could show differently.',
  damaged: 'It is cut short, or is not what its type says.',
  'too-large': 'It is over convert.fileBytes or convert.maxPixels.',
  failed:
    'Fetching or encoding it failed, or took over convert.timeoutMs. It is tried again later.',
} as const;

export type ImageReason = keyof typeof imageReasons;
export type CopyResult = Buffer | ImageReason;

/** Tells the type from the first bytes, as a browser does. */
export function sourceOf(bytes: Buffer): Source | undefined {
  const start = bytes.toString('hex', 0, 8);
  return start.startsWith('ffd8ff') ? 'jpeg' : start === '89504e470d0a1a0a' ? 'png' : undefined;
}

/** A PNG has to stay exact, and lossless AVIF is larger than it. */
export function formatFor(source: Source | undefined, formats: Format[]): Format | undefined {
  return source && formats.find((one) => source === 'jpeg' || one === 'webp');
}
