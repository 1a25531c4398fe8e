/** Makes one copy. It loads sharp, so only the encoder's own process may import this file. */
import sharp, { type Sharp } from 'sharp';
import type { Format, CopyResult, CopyRequest } from '../order.js';
import { type Pixels, similarity, worstColourError } from './similarity.js';
import { isBeyondSrgb, isUnusual } from './unusual.js';

sharp.cache(false);
sharp.concurrency(1);
sharp.block({ operation: ['VipsForeignLoad'] });
sharp.unblock({
  operation: ['Jpeg', 'Png', 'Webp', 'Heif'].map((name) => `VipsForeignLoad${name}Buffer`),
});

const minSimilarity = 0.97;
const maxColourError = 24;
const maxShare = 0.9;
const maxTries = 4;
/** An image with a shorter side than this is too small to compare, or to gain from. */
const minSide = 16;

/** Qualities to try. A rise of `halving` about halves the copy's difference from the original. */
const qualities = {
  avif: { first: 55, least: 40, most: 90, halving: 11 },
  webp: { first: 78, least: 60, most: 96, halving: 14 },
  jpeg: { first: 80, least: 65, most: 95, halving: 12 },
};

export async function encode(
  bytes: Buffer,
  order: CopyRequest,
  maxPixels: number,
): Promise<CopyResult> {
  try {
    // This reads only the header.
    const about = await sharp(bytes, { limitInputPixels: false }).metadata();
    if (about.width * about.height > maxPixels) return 'too-large';
    if (isUnusual(bytes, about)) return 'unusual';
    if (Math.min(about.width, about.height) < minSide) return 'no-gain';
    if (about.hasProfile) {
      const sample = (ignoreIcc: boolean): Promise<Pixels> =>
        pixelsOf(sharp(bytes, { ignoreIcc }).resize(256, 256, { fit: 'fill', kernel: 'nearest' }));
      if (isBeyondSrgb(await sample(true), await sample(false))) return 'unusual';
    }

    // Copies are sRGB, as WebKit on Linux applies the profile of a JPEG or PNG but not of a copy.
    const read = (): Sharp => {
      const image = sharp(bytes, { autoOrient: true });
      if (about.hasProfile) image.withIccProfile('srgb');
      return image.resize({ width: order.width, withoutEnlargement: true });
    };
    const copy =
      about.format === 'png'
        ? await read().webp({ lossless: true }).toBuffer()
        : await search(
            read,
            order.format,
            bytes.length * maxShare,
            about.chromaSubsampling === '4:4:4',
          );
    return copy && copy.length <= bytes.length * maxShare ? copy : 'no-gain';
  } catch (error) {
    return /memory|alloc/i.test((error as Error).message) ? 'failed' : 'damaged';
  }
}

/** Searches the qualities for the smallest copy that reaches `minSimilarity`. */
async function search(
  read: () => Sharp,
  format: Format,
  maxBytes: number,
  hasFullColour: boolean,
): Promise<Buffer | undefined> {
  const { first, least, most, halving } = qualities[format];
  const original = await pixelsOf(read());
  let best: Buffer | undefined;
  let [low, high, quality] = [least, most, first];

  for (let tries = 0; tries < maxTries && low <= high; tries++) {
    const options = {
      avif: { effort: 3 },
      webp: { smartSubsample: true },
      jpeg: { mozjpeg: true, chromaSubsampling: hasFullColour ? '4:4:4' : '4:2:0' },
    }[format];
    const copy = await read()
      .toFormat(format, { ...options, quality })
      .toBuffer();
    const pixels = await pixelsOf(sharp(copy, { ignoreIcc: true }));
    // WebP halves the colour's resolution at every quality.
    if (format === 'webp' && hasFullColour && worstColourError(original, pixels) > maxColourError)
      break;
    const score = similarity(original, pixels);
    if (score >= minSimilarity) [best, high] = [copy, quality - 3];
    else if (copy.length > maxBytes) break;
    else low = quality + 1;

    // The next try aims a little above `minSimilarity`, and further above it after each miss.
    const aim = (1 - minSimilarity) * (best ? 0.95 : 0.95 - 0.1 * tries);
    const next = Math.ceil(quality + halving * Math.log2((1 - score) / aim));
    if (best && next > high) break;
    quality = Math.min(high, Math.max(low, next));
  }
  return best;
}

async function pixelsOf(image: Sharp): Promise<Pixels> {
  const { data, info } = await image
    .toColourspace('srgb')
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}
