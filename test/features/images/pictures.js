import sharp from 'sharp';

/** Waves, edges and grain, which compress about as a photograph does. */
export function scene(width, height, { seed = 1, channels = 3, grain = 6 } = {}) {
  const data = Buffer.alloc(width * height * channels);
  let state = seed;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
      const light =
        110 + 50 * Math.sin(x / 23 + seed) * Math.cos(y / 17) + (((x >> 6) + (y >> 5)) & 1) * 30;
      const values = [light + (60 * x) / width, light, light + (60 * y) / height].map(
        (value) => value + (state / 2 ** 32) * grain,
      );
      data.set([...values, x < width / 2 ? 255 : 80].slice(0, channels), at);
      at += channels;
    }
  }
  return sharp(data, { raw: { width, height, channels } });
}

export const photograph = (width, height, options) =>
  scene(width, height, options).jpeg({ quality: 90 }).toBuffer();

/** As a browser shows it: turned, and in sRGB. */
export async function shown(bytes) {
  const image = sharp(bytes, { autoOrient: true }).withIccProfile('srgb').ensureAlpha();
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}
