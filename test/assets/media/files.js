// The smallest files that state a size. None of them plays.
import { crc32, deflateSync } from 'node:zlib';

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const zeros = (count) => Buffer.alloc(count);
const hex = (text) => Buffer.from(text, 'hex');
const u16 = (...values) => join(...values.map((value) => [value >> 8, value]));
const u32 = (...values) => join(...values.map((value) => u16(value >> 16, value)));

export function box(type, ...parts) {
  const body = join(...parts);
  return join(u32(body.length + 8), type, body);
}

function matrix(degrees) {
  const [cos, sin] = [Math.cos, Math.sin].map((of) =>
    Math.round(of((degrees * Math.PI) / 180) * 65_536),
  );
  return u32(cos, sin, 0, -sin, cos, 0, 0, 0, 1 << 30);
}

/** `before` holds the boxes ahead of `moov`, and `stretch` is the width of a pixel. */
export function mp4(
  width,
  height,
  { rotation = 0, brand = 'isom', before = [], stretch = 1 } = {},
) {
  const entry = box(
    'avc1',
    zeros(6),
    u16(1),
    zeros(16),
    u16(width, height),
    u32(72 << 16, 72 << 16, 0),
    u16(1),
    zeros(32),
    u16(24, 0xffff),
    box('pasp', u32(stretch, 1)),
  );
  const table = box(
    'stbl',
    box('stsd', u32(0, 1), entry),
    box('stts', u32(0, 0)),
    box('stsc', u32(0, 0)),
    box('stsz', u32(0, 0, 0)),
    box('stco', u32(0, 0)),
  );
  const track = box(
    'trak',
    box(
      'tkhd',
      u32(3, 0, 0, 1, 0, 1000),
      zeros(16),
      matrix(rotation),
      u16(width * stretch, 0, height, 0),
    ),
    box(
      'mdia',
      box('mdhd', u32(0, 0, 0, 1000, 1000, 0)),
      box('hdlr', u32(0, 0), 'vide', zeros(13)),
      box('minf', box('vmhd', u32(1, 0, 0)), table),
    ),
  );
  const header = box(
    'mvhd',
    u32(0, 0, 0, 1000, 1000, 1 << 16),
    zeros(12),
    matrix(0),
    zeros(24),
    u32(2),
  );
  return join(box('ftyp', brand, u32(0), brand), ...before, box('moov', header, track));
}

export const film = (bytes) => box('mdat', zeros(bytes));

function element(id, ...parts) {
  const body = join(...parts);
  return join(hex(id), u16(0x4000 | body.length), body);
}

/** `roll` turns the picture, counter-clockwise. */
export function webm(width, height, { roll } = {}) {
  const angle = zeros(4);
  angle.writeFloatBE(roll ?? 0);
  const projection = roll ? element('7670', element('7671', [0]), element('7675', angle)) : '';
  const picture = element('e0', element('b0', u16(width)), element('ba', u16(height)), projection);
  const track = element(
    'ae',
    element('d7', [1]),
    element('73c5', [1]),
    element('83', [1]),
    element('86', 'V_VP8'),
    picture,
  );
  return join(
    element('1a45dfa3', element('4282', 'webm'), element('4287', [2]), element('4285', [2])),
    element(
      '18538067',
      element('1549a966', element('2ad7b1', u32(1_000_000))),
      element('1654ae6b', track),
    ),
  );
}

export function png(width, height) {
  const chunk = (type, body) => join(u32(body.length), type, body, u32(crc32(join(type, body))));
  return join(
    hex('89504e470d0a1a0a'),
    chunk('IHDR', join(u32(width, height), [8, 0, 0, 0, 0])),
    chunk('IDAT', deflateSync(zeros((width + 1) * height))),
    chunk('IEND', zeros(0)),
  );
}

/** `orientation` is Exif's: 6 is a quarter turn. */
export function jpeg(width, height, orientation = 1) {
  const segment = (marker, body) => join(u16(marker, body.length + 2), body);
  return join(
    u16(0xffd8),
    segment(
      0xffe1,
      join('Exif\0\0MM', u16(42), u32(8), u16(1, 0x112, 3), u32(1), u16(orientation, 0), u32(0)),
    ),
    segment(0xffc0, join([8], u16(height, width), [1, 1, 0x11, 0])),
    segment(0xffda, join([1, 1, 0, 0, 63, 0])),
    zeros(64),
    u16(0xffd9),
  );
}
