import fc from 'fast-check';
import t from 'tap';
import { findSizeOnThread } from '../../../dist/assets/media/thread.js';
import { film, jpeg, mp4, png, webm } from './files.js';

const read = (bytes, length = bytes.length) =>
  findSizeOnThread({ length, parts: [{ offset: 0, bytes }] });
const [wide, tall] = [
  { width: 640, height: 360 },
  { width: 360, height: 640 },
];

for (const [description, [bytes, expected]] of Object.entries({
  'an MP4 gives its size': [mp4(640, 360), wide],
  'a MOV gives its size': [mp4(360, 640, { brand: 'qt  ' }), tall],
  'a WebM gives its size': [webm(360, 640), tall],
  'a quarter turn swaps the sides': [mp4(640, 360, { rotation: 90 }), tall],
  'so do three': [mp4(640, 360, { rotation: 270, brand: 'qt  ' }), tall],
  'a half turn does not': [mp4(640, 360, { rotation: 180 }), wide],
  'a WebM with a projection has no size': [webm(640, 360, { roll: 90 }), 'no-size'],
  'a slanted video has no size': [mp4(640, 360, { rotation: 30 }), 'no-size'],
  'nor has one with stretched pixels': [mp4(640, 360, { stretch: 2 }), 'no-size'],
  'nor one without pixels': [mp4(0, 0), 'no-size'],
  'nor text': [Buffer.from('<!doctype html><p>Not found'), 'no-size'],
  'nor an empty file': [Buffer.alloc(0), 'no-size'],
  'a PNG poster gives its size': [png(360, 640), tall],
  'a JPEG poster gives its size': [jpeg(640, 360), wide],
  'a poster that Exif turns has no size': [jpeg(640, 360, 6), 'no-size'],
})) {
  t.test(description, async (t) => t.strictSame(await read(bytes), expected));
}

t.test('a moov box after the film is asked for by its offset', async (t) => {
  const bytes = mp4(640, 360, { before: [film(500_000)] });
  t.strictSame(await read(bytes.subarray(0, 4096), bytes.length), {
    needs: bytes.indexOf('moov') - 4,
  });
});

t.test('a damaged file gives a sane size or none, and the next is still read', async (t) => {
  const files = [
    mp4(640, 360, { rotation: 90 }),
    mp4(640, 360, { brand: 'qt  ', before: [film(64)] }),
    webm(360, 640),
    jpeg(640, 360, 6),
  ];
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 8 });
  const isSide = (side) => Number.isInteger(side) && side > 0 && side <= 16_384;
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...files),
      damage,
      fc.nat(2000),
      async (file, changes, cut) => {
        const bytes = Buffer.from(file);
        for (const [at, value] of changes) bytes[at % bytes.length] = value;
        const found = await read(bytes.subarray(0, cut), bytes.length);
        if (typeof found === 'string') return true;
        return 'needs' in found
          ? found.needs >= cut && found.needs < bytes.length
          : isSide(found.width) && isSide(found.height);
      },
    ),
    { seed: 69, numRuns: 600 },
  );
  t.strictSame(await read(mp4(640, 360)), wide);
});
