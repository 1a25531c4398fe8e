import { ssim } from 'ssim.js';

export interface Pixels {
  /** RGBA. */
  data: Buffer;
  width: number;
  height: number;
}

const [bandPixels, windowSize] = [200_000, 11];

/** The mean SSIM at full size, computed in bands because ssim.js makes many copies of its input. */
export function similarity(original: Pixels, copy: Pixels): number {
  const { width, height } = original;
  const step = Math.max(windowSize, Math.floor(bandPixels / width));
  let [sum, rows] = [0, 0];
  for (let top = 0; top + windowSize <= height; top += step) {
    // The bands overlap, so that each window lies in exactly one of them.
    const bottom = Math.min(height, top + step + windowSize - 1);
    const [a, b] = [original, copy].map(({ data }) => ({
      data: new Uint8ClampedArray(
        data.buffer,
        data.byteOffset + top * width * 4,
        (bottom - top) * width * 4,
      ),
      width,
      height: bottom - top,
    }));
    const windows = bottom - top - windowSize + 1;
    sum += windows * ssim(a!, b!, { downsample: false, windowSize }).mssim;
    rows += windows;
  }
  return sum / rows;
}

const tile = 8;

/**
 * How far the colour is off in the tile where it is furthest, from 0 to 255. SSIM sees only
 * brightness, and so misses thin coloured lines that fade where a format halves the colour's resolution.
 */
export function worstColourError(original: Pixels, { data: copy }: Pixels): number {
  const { data, width, height } = original;
  const sums = new Float64Array(Math.ceil(width / tile));
  let worst = 0;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const [red, green, blue] = [
        data[at]! - copy[at]!,
        data[at + 1]! - copy[at + 1]!,
        data[at + 2]! - copy[at + 2]!,
      ];
      sums[Math.floor(x / tile)]! += Math.max(Math.abs(red - green), Math.abs(blue - green));
    }
    if ((y + 1) % tile > 0) continue;
    worst = sums.reduce((most, sum) => Math.max(most, sum / tile ** 2), worst);
    sums.fill(0);
  }
  return worst;
}
