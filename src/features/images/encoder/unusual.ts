/** Finds images whose look depends on more than their pixels, rotation and colour profile. */
import type { Metadata } from 'sharp';
import type { Pixels } from './similarity.js';

export function isUnusual(bytes: Buffer, about: Metadata): boolean {
  if (about.depth !== 'uchar' || about.space === 'cmyk') return true;
  // A grey profile does not fit the colour picture that a copy is.
  if (about.space === 'b-w' && about.hasProfile) return true;
  if (about.format === 'jpeg') return hasGainMap(bytes) || hasOwnDensity(about);

  const chunks = chunksOf(bytes);
  const has = (...names: string[]): boolean => names.some((name) => chunks.has(name));
  return has('acTL', 'cICP', 'eXIf') || (has('gAMA', 'cHRM') && !has('sRGB', 'iCCP'));
}

/** Whether converting from the image's own profile to sRGB clips one pixel in a hundred. */
export function isBeyondSrgb(own: Pixels, converted: Pixels): boolean {
  const cut = converted.data.filter(
    (value, at) => (value === 0 || value === 255) && Math.abs(value - own.data[at]!) > 8,
  );
  return cut.length > (own.width * own.height) / 100;
}

/** A gain map makes the picture brighter on an HDR screen. */
function hasGainMap(bytes: Buffer): boolean {
  return ['hdr-gain-map', 'HDRGainMap', 'urn:iso:std:iso:ts:21496'].some((sign) =>
    bytes.includes(sign),
  );
}

/** https://html.spec.whatwg.org/multipage/images.html#preparing-an-image-for-presentation */
function hasOwnDensity({ exif, density = 72, width }: Metadata): boolean {
  if (!exif || density === 72) return false;
  const isLittle = exif.toString('latin1', 6, 8) === 'II';
  return ['3', '4'].some((type) => {
    // PixelXDimension, as a short or a long.
    const at =
      exif.indexOf(isLittle ? `02a00${type}0001000000` : `a002000${type}00000001`, 0, 'hex') + 8;
    const size = type === '3' ? 2 : 4;
    if (at < 8 || at + size > exif.length) return false;
    const stated = isLittle ? exif.readUIntLE(at, size) : exif.readUIntBE(at, size);
    return Math.abs(stated - (width * 72) / density) <= 1;
  });
}

function chunksOf(png: Buffer): Set<string> {
  const names = new Set<string>();
  for (let at = 8; at + 8 <= png.length; at += 12 + png.readUInt32BE(at))
    names.add(png.toString('latin1', at + 4, at + 8));
  return names;
}
