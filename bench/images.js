/** What converting saves on a folder of photographs, and what a long queue costs pages. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import sharp from 'sharp';
import { request } from 'undici';
import { encode } from '../dist/features/images/encoder/encode.js';
import { similarity } from '../dist/features/images/encoder/similarity.js';
import { photograph } from '../test/features/images/pictures.js';
import { readArguments } from './arguments.js';
import { median } from './results/figures.js';
import { conclude, limitTime } from './results/verdict.js';
import { startHoistway } from './servers/hoistway.js';
import { pageOf, sheetOf, startPlainOrigin, times } from './servers/plain-origin.js';
import { memoryOf } from './servers/processes.js';

const USAGE = `Usage: npm run bench:images -- [--photos FOLDER [--worst FILE.png]]

Without --photos, it times a page while 500 uploads wait to be converted.
--photos FOLDER  converts each JPEG under it, as WordPress resizes it to 300, 768 and 1,024 pixels
--worst FILE     the middles of the three least alike, with the original on the left`;
const { values } = readArguments(USAGE, { photos: { type: 'string' }, worst: { type: 'string' } });

async function pixelsOf(bytes) {
  const image = sharp(bytes, { ignoreIcc: true }).toColourspace('srgb').ensureAlpha();
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
  return { data, ...info };
}

async function drawWorst(results, file) {
  const [width, height] = [600, 300];
  const middleOf = (bytes) =>
    sharp(bytes)
      .resize({ width, height, withoutEnlargement: true, withoutReduction: true })
      .png()
      .toBuffer();
  const tiles = results.slice(0, 3).flatMap(({ original, copy }, row) =>
    [original, copy].map(async (bytes, column) => ({
      input: await middleOf(bytes),
      left: column * (width + 8),
      top: row * (height + 8),
    })),
  );
  const create = { width: 2 * width + 8, height: 3 * height + 16, channels: 3, background: '#fff' };
  await sharp({ create })
    .composite(await Promise.all(tiles))
    .toFile(file);
}

async function measurePhotographs(folder) {
  const results = [];
  for (const name of readdirSync(folder, { recursive: true }).filter((one) =>
    /\.jpe?g$/i.test(one),
  )) {
    const upload = readFileSync(join(folder, name));
    const own = await sharp(upload).metadata();
    for (const width of [300, 768, 1024].filter((one) => one < own.width)) {
      // WordPress's quality.
      const original = await sharp(upload).resize({ width }).jpeg({ quality: 82 }).toBuffer();
      const made = await encode(original, { format: 'avif' }, Infinity);
      const copy = typeof made === 'string' ? original : made;
      results.push({
        original,
        copy,
        ssim: similarity(await pixelsOf(original), await pixelsOf(copy)),
      });
    }
  }
  results.sort((a, b) => a.ssim - b.ssim);
  if (values.worst) await drawWorst(results, values.worst);
  const total = (key) => results.reduce((sum, one) => sum + one[key].length, 0);
  const share = total('copy') / total('original');
  return [
    [
      'pictures; of those left alone',
      `${results.length}; ${results.filter((one) => one.copy === one.original).length}`,
    ],
    ["AVIF's share of the bytes", share.toFixed(2), share <= 0.55],
    ['the least SSIM', results[0].ssim.toFixed(4), results[0].ssim >= 0.97],
  ];
}

async function measureQueue() {
  const upload = await photograph(2560, 1707);
  const cards = times(
    600,
    (n) => `<li class="s-${n % 300}"><a href="/p/${n}">Item ${n}</a></li>`,
  ).join('');
  let served = 0;
  const origin = await startPlainOrigin((path) => {
    // What follows a JPEG's end makes it another file.
    if (path.endsWith('.jpg')) return [upload, path];
    if (path.endsWith('.css')) return sheetOf('s', 2000);
    return pageOf(
      '<link rel="stylesheet" href="/theme.css">',
      `<p>View ${served++}</p><ul>${cards}</ul>`,
    );
  });
  const hoistway = await startHoistway(origin, { env: { HOISTWAY_CONVERT_ENABLED: 'true' } });
  const get = async (path, headers) =>
    (await request(hoistway.url + path, { headers })).body.arrayBuffer();

  let encoderMiB = 0;
  async function pageMs(seconds) {
    const all = [];
    for (const end = Date.now() + seconds * 1000; Date.now() < end; await sleep(10)) {
      const started = performance.now();
      await get('/', { 'accept-encoding': 'gzip' });
      all.push(performance.now() - started);
      const [child] = readFileSync(
        `/proc/${hoistway.pid}/task/${hoistway.pid}/children`,
        'utf8',
      ).split(' ');
      if (child) encoderMiB = Math.max(encoderMiB, memoryOf(child).peak || 0);
    }
    return median(all);
  }

  await pageMs(10);
  const quiet = await pageMs(5);
  for (let n = 0; n < 500; n++) await get(`/${n}.jpg`, { accept: 'image/avif' });
  const busy = await pageMs(25);
  const ownMiB = hoistway.memory().peak;
  return [
    [
      "a page's median time",
      `${quiet.toFixed(1)} ms, then ${busy.toFixed(1)} ms`,
      busy <= 1.5 * quiet,
    ],
    [
      'peak memory, with the encoder',
      `${ownMiB} + ${encoderMiB} MiB`,
      encoderMiB > 0 && ownMiB + encoderMiB < 512,
    ],
  ];
}

limitTime(30);
conclude(await (values.photos ? measurePhotographs(values.photos) : measureQueue()));
