/**
 * Finds a size with MediaInfo, which reads MP4, MOV, WebM and posters alike. It is megabytes of
 * WebAssembly and cannot pause, so only a thread may import this file.
 */
import mediaInfoFactory, { type MediaInfo, type Track } from 'mediainfo.js';
import type { Excerpt, Finding, MediaSize } from './size.js';

const containers = /^(MPEG-4|QuickTime|WebM|Matroska)$/;
const images = /^(JPEG|PNG|WebP|GIF)$/;
const maxSide = 16_384;
/** A damaged file may send the reader in circles. */
const maxReads = 256;

let library: MediaInfo | undefined;

export async function findSize({ length, parts }: Excerpt): Promise<Finding> {
  library ??= await mediaInfoFactory();
  let needs: number | undefined;
  let reads = 0;
  // Given no bytes, MediaInfo reports what it has found so far, which is usually enough.
  function bytesAt(size: number, at: number): Uint8Array {
    if (++reads > maxReads || at < 0 || at >= length) return new Uint8Array();
    const part = parts.find(({ offset, bytes }) => at >= offset && at < offset + bytes.length);
    if (!part) needs = at;
    return part?.bytes.subarray(at - part.offset, at - part.offset + size) ?? new Uint8Array();
  }

  try {
    const tracks = (await library.analyzeData(length, bytesAt)).media?.track ?? [];
    const isImage = tracks.every((track) => track['@type'] !== 'Video');
    const finding = sizeInTracks(tracks, needs);
    const isSize = typeof finding === 'object' && 'width' in finding;
    return isSize && isImage && parts.some(hasExifRotation) ? 'no-size' : finding;
  } catch {
    // After a WebAssembly trap, the instance's memory cannot be trusted.
    library = undefined;
    return 'no-size';
  }
}

/** MediaInfo does not report an Orientation of 5 to 8, by which browsers swap an image's sides. */
function hasExifRotation({ bytes }: Excerpt['parts'][number]): boolean {
  const entry = /0112000300000001000[5-8]|12010300010000000[5-8]00/;
  return entry.test(Buffer.from(bytes).toString('hex'));
}

function sizeInTracks(tracks: readonly Track[], needs: number | undefined): Finding {
  const format = tracks.find((track) => track['@type'] === 'General')?.Format ?? '';
  const type = images.test(format) ? 'Image' : containers.test(format) ? 'Video' : undefined;
  if (!type) return 'no-size';
  const pictures = tracks.filter((track) => track['@type'] === type && track.Format);
  const [first] = pictures;
  if (!first || !('Width' in first)) return needs === undefined ? 'no-size' : { needs };
  // Browsers differ in which of several tracks they show.
  return (pictures.length === 1 && sizeOf({ ...first })) || 'no-size';
}

function sizeOf(track: Record<string, unknown>): MediaSize | undefined {
  const [width, height] = [Number(track.Width), Number(track.Height)];
  if (![width, height].every((side) => Number.isInteger(side) && side > 0 && side <= maxSide)) {
    return undefined;
  }
  // Browsers do not agree on stretched or cropped pictures, or where stream and container differ.
  const isPlain =
    [track.PixelAspectRatio, track.PixelAspectRatio_Original].every((r) => Number(r ?? 1) === 1) &&
    [track.Width_Original, track.Width_CleanAperture].every((w) => Number(w ?? width) === width) &&
    [track.Height_Original, track.Height_CleanAperture].every(
      (h) => Number(h ?? height) === height,
    );
  const turns = Number(track.Rotation ?? 0) / 90;
  // A WebM is rotated by its projection, which is rare, and which a browser may ignore.
  const isProjected = 'Spatial' in Object(track.extra);
  if (!isPlain || isProjected || !Number.isInteger(turns)) return undefined;
  return turns % 2 === 0 ? { width, height } : { width: height, height: width };
}
