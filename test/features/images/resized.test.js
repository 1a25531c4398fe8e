import fc from 'fast-check';
import sharp from 'sharp';
import t from 'tap';
import { canBeResized, copyPath } from '../../../dist/features/images/copy-url.js';
import { fingerprintOf } from '../../../dist/assets/media/copyable.js';
import { answer, request, startOrigin, startProxy } from '../../support/servers.js';
import { photograph } from './pictures.js';
import { browser, picture, settled } from './site.js';

const photo = await photograph(1600, 160);
const html = '<!doctype html><style>img{max-width:100%}</style><img src="/up/a.jpg"><p>Text';
const files = { '/': answer(html), '/up/a.jpg': picture(photo) };
const origin = await startOrigin(t, files);
const proxy = await startProxy(t, origin, {
  convert: { enabled: true },
  cache: { waitMs: 60_000 },
});
const path = `/_hoistway/v1/w960-${fingerprintOf(photo)}/up/a.jpg`;
const sizeOf = async ({ bytes }) => {
  const { format, width, height } = await sharp(bytes).metadata();
  return `${format} ${width}x${height}`;
};

t.test('a page names a copy, which comes in the best format that is taken', async (t) => {
  t.match((await request(proxy, '/')).text, `srcset="${path} 960w, /up/a.jpg 1600w"`);
  t.ok((await request(proxy, path, { headers: browser })).bytes.equals(photo), 'nobody waits');
  t.equal(await sizeOf(await settled(proxy, path)), 'heif 960x96');
  const plain = await settled(proxy, path, { accept: '*/*' });
  t.equal(await sizeOf(plain), 'jpeg 960x96');
  t.match(plain.headers, { vary: 'Accept', 'cache-control': 'max-age=86400' });
});

t.test('no page names a copy that would only redirect', async (t) => {
  const type = { 'content-type': 'image/jpeg' };
  for (const [name, file] of Object.entries({
    sealed: picture(photo, { 'cache-control': 'max-age=60, no-transform' }),
    chunked: (_req, res) =>
      res.writeHead(200, { ...type, etag: '"a"' }).write(photo, () => res.end()),
    fleeting: answer(photo, type),
    mislabelled: picture(await sharp(photo).png().toBuffer()),
  })) {
    files[`/${name}`] = answer(html.replace('/up/a.jpg', `/${name}.jpg`));
    files[`/${name}.jpg`] = file;
    const { text } = await request(proxy, `/${name}`);
    t.same([text.includes('size:1600px 160px'), text.includes('/v1/w960')], [true, false], name);
  }
  const limited = await startProxy(t, origin, {
    convert: { enabled: true, fileBytes: photo.length - 1 },
    cache: { waitMs: 60_000 },
  });
  t.notMatch((await request(limited, '/')).text, path);
});

t.test('a copy is not served once its original is behind a login', async (t) => {
  const copy = path.replace('/a.jpg', '/b.jpg');
  files['/up/b.jpg'] = picture(photo);
  t.equal(await sizeOf(await settled(proxy, copy)), 'heif 960x96');
  files['/up/b.jpg'] = (req, res) =>
    (req.headers.cookie ? picture(photo) : answer('', {}, 403))(req, res);
  t.match(await request(proxy, copy, { headers: browser }), {
    status: 307,
    text: /^$/,
    headers: { location: '/up/b.jpg', 'cache-control': 'no-store' },
  });
});

t.test('under vary.encodingOnly it is a JPEG for all', async (t) => {
  const one = await startProxy(t, origin, {
    convert: { enabled: true },
    vary: { encodingOnly: true },
  });
  const response = await settled(one, path);
  t.same([await sizeOf(response), response.headers.vary], ['jpeg 960x96', undefined]);
});

t.test('a replica with convert off serves the URL', async (t) => {
  const response = await request(await startProxy(t, origin), path, { headers: browser });
  t.same([response.status, response.bytes.equals(photo)], [200, true]);
});

t.test('whoever has not seen the file is sent to its own URL', async (t) => {
  for (const file of ['/up/a.jpg', '/gone.jpg']) {
    const response = await request(
      proxy,
      copyPath({ width: 960, fingerprint: '0'.repeat(16), path: file }),
    );
    t.match(response, {
      status: 307,
      text: /^$/,
      headers: { location: file, 'cache-control': 'no-store' },
    });
  }
});

t.test('a made-up width or path asks nothing of the origin', async (t) => {
  const asked = origin.requests.length;
  const others = [
    '//other.test/a.jpg',
    '/up/../a.jpg',
    '/%2e%2e/a.jpg',
    '/run.php/a.jpg',
    '/a.png',
  ];
  for (const wrong of [
    path.replace('w960', 'w961'),
    ...others.map((one) => path.replace('/up/a.jpg', one)),
  ])
    t.equal((await request(proxy, wrong)).status, 404, wrong);
  t.equal(origin.requests.length, asked);
});

t.test('any path that may be resized is its own URL, and plain in CSS and srcset', async (t) => {
  const part = fc.constantFrom(
    '/',
    '/a',
    '.',
    '..',
    '%2e',
    '%2F',
    '%C3',
    '%20',
    '\\',
    ' ',
    ',',
    ')',
    '"',
    '?',
    'b',
  );
  let accepted = 0;
  fc.assert(
    fc.property(fc.array(part, { maxLength: 5 }), (parts) => {
      const given = `/${parts.join('')}.jpg`;
      if (!canBeResized(given)) return true;
      accepted++;
      return (
        new URL(given, 'https://a.test').href === `https://a.test${given}` && !/[\s,)"]/.test(given)
      );
    }),
    { seed: 22, numRuns: 3000 },
  );
  t.ok(accepted > 20);
});

t.test('a copy is confirmed without its original, but not under a made-up URL', async (t) => {
  const own = { etag: '"own"' };
  files['/up/c.jpg'] = (req, res) =>
    req.headers['if-none-match'] ? res.writeHead(304, own).end() : picture(photo, own)(req, res);
  const copy = path.replace('/a.jpg', '/c.jpg');
  const headers = { ...browser, 'if-none-match': (await settled(proxy, copy)).headers.etag };
  t.equal((await request(proxy, copy, { headers })).status, 304);
  t.equal(origin.requests.at(-1).headers['if-none-match'], own.etag);
  const madeUp = copy.replace(fingerprintOf(photo), '0'.repeat(16));
  t.equal((await request(proxy, madeUp, { headers })).status, 307);
});
