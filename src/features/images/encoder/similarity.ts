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
