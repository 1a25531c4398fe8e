import { crc32 } from 'node:zlib';
import sharp from 'sharp';
import { ssim } from 'ssim.js';
import t from 'tap';
import { encode } from '../../../dist/features/images/encoder/encode.js';
import { similarity, worstColourError } from '../../../dist/features/images/encoder/similarity.js';
import { photograph, scene, shown } from './pictures.js';

const as = (format, bytes, width) => encode(bytes, { format, width }, 8e6);
const distance = (a, b) =>
  a.data.reduce((sum, value, at) => sum + Math.abs(value - b.data[at]), 0) / a.data.length;
const png = await scene(200, 120, { channels: 4, grain: 0 }).png().toBuffer();

function withChunk(name, data, at = 33, replaced = 0) {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(name), data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return Buffer.concat([png.subarray(0, at), chunk, png.subarray(at + replaced)]);
}

for (const format of ['avif', 'webp']) {
  for (const [name, image] of Object.entries({
    'a plain photograph': scene(240, 160),
    'a turned one': scene(240, 160).withMetadata({ orientation: 6 }),
    'one with a colour profile': scene(240, 160).withIccProfile('p3'),
    'a grey one': scene(240, 160).toColourspace('b-w'),
  })) {
    t.test(`${name} looks the same as ${format}, at the same size`, async (t) => {
      const original = await image.jpeg({ quality: 95 }).toBuffer();
      const copy = await as(format, original);
      t.ok(copy.length <= 0.9 * original.length);
      const [before, after] = [await shown(original), await shown(copy)];
      t.same([after.width, after.height], [before.width, before.height]);
      t.ok(similarity(before, after) > 0.965);
      t.ok(distance(before, after) < 2);
    });
  }
}

t.test(
  'a copy needs no profile to look right, and colours beyond sRGB are left alone',
  async (t) => {
    const original = await scene(240, 160).withIccProfile('p3').jpeg({ quality: 95 }).toBuffer();
    const { data, info } = await sharp(await as('avif', original), { ignoreIcc: true })
      .ensureAlpha()
      .raw()
      .toBuffer({ resolveWithObject: true });
    t.ok(distance(await shown(original), { data, ...info }) < 2);

    const vivid = scene(240, 160).linear([1, 0.1, 0.1], [90, 0, 0]).jpeg({ quality: 95 });
    const plain = await vivid.toBuffer();
    // The profile's segment is put before the same values, which then mean more vivid colours.
    const at = original.indexOf('ICC_PROFILE') - 4;
    const profile = original.subarray(at, at + 2 + original.readUInt16BE(at + 2));
    const tagged = Buffer.concat([plain.subarray(0, 2), profile, plain.subarray(2)]);
    t.equal(await as('avif', tagged), 'unusual');
    t.type(await as('avif', plain), Buffer);
  },
);

t.test('each picture gets the quality that it needs', async (t) => {
  for (const grain of [0, 12, 30]) {
    const original = await scene(200, 200, { grain }).jpeg({ quality: 98 }).toBuffer();
    const likeness = similarity(await shown(original), await shown(await as('avif', original)));
    t.ok(likeness >= 0.97 && likeness < 0.997, `grain ${grain}: ${likeness}`);
  }
});

t.test('the measure by bands is that of the whole picture', async (t) => {
  const [a, b] = await Promise.all(
    [0, 20].map(async (grain) => shown(await photograph(900, 700, { grain }))),
  );
  t.ok(Math.abs(similarity(a, b) - ssim(a, b, { downsample: false }).mssim) < 1e-6);
});

t.test('a PNG keeps every pixel, and its transparency', async (t) => {
  const copy = await as('webp', png);
  t.equal((await sharp(copy).metadata()).format, 'webp');
  t.ok((await shown(copy)).data.equals((await shown(png)).data));
});

t.test('a narrower copy is of the picture as it is turned', async (t) => {
  const turned = await scene(300, 200).withMetadata({ orientation: 6 }).jpeg().toBuffer();
  t.match(await sharp(await as('jpeg', turned, 100)).metadata(), {
    width: 100,
    height: 150,
    orientation: undefined,
  });
});

const photo = await photograph(200, 120);
const huge = Buffer.from('00007530000075300806000000', 'hex');
const dense = scene(200, 120).withMetadata({ density: 144 });
const exif = (await sharp(await dense.jpeg().toBuffer()).metadata()).exif;
async function atTwiceTheDensity() {
  const bytes = await dense.jpeg().toBuffer();
  bytes.writeUInt16LE(100, bytes.indexOf(exif) + exif.indexOf('02a0', 0, 'hex') + 8);
  return bytes;
}
for (const [name, [bytes, reason]] of Object.entries({
  CMYK: [await scene(200, 120).toColourspace('cmyk').jpeg().toBuffer(), 'unusual'],
  '16 bits': [await scene(200, 120).toColourspace('rgb16').png().toBuffer(), 'unusual'],
  'an animation': [withChunk('acTL', Buffer.from('0000000200000000', 'hex')), 'unusual'],
  'a gamma of its own': [withChunk('gAMA', Buffer.from('000186a0', 'hex')), 'unusual'],
  'a gain map': [
    Buffer.concat([photo, Buffer.from('http://ns.adobe.com/hdr-gain-map/1.0/')]),
    'unusual',
  ],
  'a density that browsers heed': [await atTwiceTheDensity(), 'unusual'],
  'a cut JPEG': [photo.subarray(0, photo.length >> 1), 'damaged'],
  'a cut PNG': [png.subarray(0, png.length >> 1), 'damaged'],
  'an SVG': [
    Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="99" height="99"/>'),
    'damaged',
  ],
  'a small file that claims 30,000 by 30,000 pixels': [withChunk('IHDR', huge, 8, 25), 'too-large'],
  'one that is as small as can be': [
    await scene(200, 120, { grain: 80 }).jpeg({ quality: 8 }).toBuffer(),
    'no-gain',
  ],
})) {
  t.test(`${name} is left alone`, async (t) => t.equal(await as('webp', bytes), reason));
}

t.test('thin red lines at full colour resolution do not fade', async (t) => {
  const drawn = (composite) =>
    scene(480, 320)
      .composite(composite)
      .jpeg({ quality: 97, chromaSubsampling: '4:4:4' })
      .toBuffer();
  const red = Buffer.alloc(60 * 9 * 4);
  for (let at = 0; at < red.length; at += 12) red.set([255, 0, 0, 255], at);
  const lettered = await drawn([{ input: red, raw: { width: 60, height: 9, channels: 4 } }]);
  t.equal(await as('webp', lettered), 'no-gain');
  t.type(await as('webp', await drawn([])), Buffer, 'a photograph is still converted');
  for (const format of ['avif', 'jpeg']) {
    const copy = await shown(await as(format, lettered));
    t.ok(worstColourError(await shown(lettered), copy) < 24, format);
  }
});
