import t from 'tap';
import { startWatched } from '../../admin/stack.js';
import { answer, request, startOrigin, startProxy } from '../../support/servers.js';
import { photograph, scene } from './pictures.js';
import { browser, picture, settled } from './site.js';

const [photo, other] = await Promise.all([1, 2].map((seed) => photograph(200, 120, { seed })));
const png = await scene(200, 120, { grain: 0 }).png().toBuffer();
const poor = await scene(200, 120, { grain: 80 }).jpeg({ quality: 8 }).toBuffer();
const files = {
  '/a.jpg': picture(photo),
  '/a.png': picture(png, { 'content-type': 'image/png' }),
  '/poor.jpg': picture(poor),
};
const origin = await startOrigin(t, files);
const { proxy, admin } = await startWatched(t, origin, { convert: { enabled: true } });
const get = (path, headers = browser, server = proxy) => request(server, path, { headers });
const ownFetches = (path) =>
  origin.requests.filter(
    ({ url, headers }) => url === path && headers['user-agent'] === 'Hoistway',
  );

t.test('the first visitor gets the original, briefly, and later ones the copy', async (t) => {
  const first = await get('/a.jpg', { ...browser, cookie: 'a=b' });
  t.ok(first.bytes.equals(photo));
  t.match(first.headers, { 'cache-control': /^max-age=10$/, vary: 'Accept', etag: '"own"' });
  const { headers, bytes } = await settled(proxy, '/a.jpg');
  t.match(headers, {
    'content-type': 'image/avif',
    'cache-control': 'max-age=86400',
    vary: 'Accept',
  });
  t.equal(headers['x-hoistway'], `image; avif; saved=${photo.length - bytes.length}`);
  t.same(
    ownFetches('/a.jpg').map(({ headers }) => headers.cookie),
    [undefined],
  );
});

t.test('an original gets no lifetime that the origin did not give it', async (t) => {
  for (const [n, headers] of [
    {},
    { expires: new Date(0).toUTCString() },
    { pragma: 'no-cache' },
  ].entries()) {
    files['/bare.jpg'] = answer(Buffer.concat([photo, Buffer.from([n])]), {
      'content-type': 'image/jpeg',
      etag: '"own"',
      ...headers,
    });
    t.match((await get('/bare.jpg')).headers, {
      'cache-control': /^no-cache$/,
      'x-hoistway': /pending$/,
    });
  }
});

t.test('one without a validator or a lifetime is not fetched again', async (t) => {
  files['/captcha.jpg'] = answer(Buffer.concat([photo, Buffer.from('drawn')]), {
    'content-type': 'image/jpeg',
  });
  const { headers } = await settled(proxy, '/captcha.jpg');
  t.same([headers['content-type'], headers['cache-control']], ['image/jpeg', undefined]);
  t.same(ownFetches('/captcha.jpg'), []);
});

t.test("a part of a file is the origin's, though a copy is ready", async (t) => {
  const part = photo.subarray(0, 100);
  const range = `bytes 0-99/${photo.length}`;
  files['/part.jpg'] = (req, res) =>
    (req.headers.range
      ? answer(part, { 'content-type': 'image/jpeg', etag: '"own"', 'content-range': range }, 206)
      : picture(photo))(req, res);
  t.equal((await settled(proxy, '/part.jpg')).headers['content-type'], 'image/avif');
  const response = await get('/part.jpg', { ...browser, range: 'bytes=0-99' });
  t.match(response, { status: 206, headers: { 'content-range': range, vary: 'Accept' } });
  t.ok(response.bytes.equals(part));
});

t.test('each form has its own tag, and is confirmed by that alone', async (t) => {
  const forms = [browser, { accept: 'image/webp' }, { accept: '*/*' }];
  const tags = [];
  for (const headers of forms) tags.push((await settled(proxy, '/a.jpg', headers)).headers.etag);
  t.equal(new Set(tags).size, 3);
  const confirmed = await get('/a.jpg', { ...browser, 'if-none-match': tags[0] });
  t.match(confirmed, { status: 304, headers: { vary: 'Accept' } });
  t.match(await get('/a.jpg', { ...browser, 'if-none-match': '"own"' }), { status: 200 });
  t.notOk(origin.requests.at(-1).headers['if-none-match']);
});

for (const [name, headers] of Object.entries({
  'a client that names neither format': { accept: '*/*' },
  'one that refuses both': { accept: 'image/avif;q=0, image/webp; q=0.0, image/*' },
  'a tab that opens the image': { accept: 'text/html,image/avif,image/webp' },
  'a script': { ...browser, 'sec-fetch-dest': 'empty' },
  'a request for a range': { ...browser, range: 'bytes=0-' },
  'a request with no-transform': { ...browser, 'cache-control': 'no-transform' },
})) {
  t.test(`${name} gets the origin's bytes, with Vary`, async (t) => {
    const response = await get('/a.jpg', headers);
    t.ok(response.bytes.equals(photo));
    t.match(response.headers, { vary: 'Accept', 'cache-control': 'max-age=86400' });
  });
}

for (const [name, [bytes, headers]] of Object.entries({
  'no-transform': [photo, { 'cache-control': 'no-transform' }],
  private: [photo, { 'cache-control': 'private' }],
  'Set-Cookie': [photo, { 'set-cookie': 'a=b' }],
  'a download': [photo, { 'content-disposition': 'attachment' }],
  'a PNG that is called a JPEG': [png],
  'an SVG': [Buffer.from('<svg/>'), { 'content-type': 'image/svg+xml' }],
  'a cut file': [photo.subarray(0, 2000)],
})) {
  t.test(`${name}: the origin's answer`, async (t) => {
    files['/odd.jpg'] = picture(bytes, headers);
    const response = await settled(proxy, '/odd.jpg');
    t.ok(response.bytes.equals(bytes));
    t.match(response.headers, {
      etag: '"own"',
      'content-type': headers?.['content-type'] ?? 'image/jpeg',
    });
  });
}

t.test('a PNG is only ever lossless WebP', async (t) => {
  t.equal((await settled(proxy, '/a.png')).headers['content-type'], 'image/webp');
  t.ok((await get('/a.png', { accept: 'image/avif' })).bytes.equals(png));
});

t.test('one that gains too little is not tried again', async (t) => {
  const webp = { accept: 'image/webp' };
  await settled(proxy, '/poor.jpg', webp);
  const { bytes, headers } = await get('/poor.jpg', webp);
  t.ok(bytes.equals(poor));
  t.match(headers, { 'x-hoistway': /image=no-gain$/, 'cache-control': 'max-age=86400' });
  t.equal(ownFetches('/poor.jpg').length, 1);
});

t.test('no copy outlives its original, or the right to it', async (t) => {
  files['/b.jpg'] = picture(photo);
  const old = await settled(proxy, '/b.jpg');
  files['/b.jpg'] = picture(other);
  t.ok((await get('/b.jpg')).bytes.equals(other));
  t.notOk((await settled(proxy, '/b.jpg')).bytes.equals(old.bytes));

  files['/b.jpg'] = (req, res) =>
    (req.headers.cookie ? picture(other) : answer('', {}, 403))(req, res);
  t.equal((await get('/b.jpg')).status, 403);
  delete files['/b.jpg'];
  t.equal((await get('/b.jpg')).status, 404);
});

t.test('the status page and the metrics show the bytes saved', async (t) => {
  t.match((await request(admin, '/metrics')).text, /^hoistway_image_saved_bytes_total [1-9]/m);
  t.match((await request(admin, '/')).text, /Saved on images<\/dt><dd>[\d.]+ KiB/);
});

for (const [name, settings] of Object.entries({
  'with convert off': {},
  'under vary.encodingOnly': { convert: { enabled: true }, vary: { encodingOnly: true } },
  'with no formats': { convert: { enabled: true, formats: [] } },
})) {
  t.test(`${name}, an image has one form`, async (t) => {
    const { bytes, headers } = await get('/a.jpg', browser, await startProxy(t, origin, settings));
    t.ok(bytes.equals(photo));
    t.same([headers.vary, headers['x-hoistway']], [undefined, 'skipped; reason=not-html']);
  });
}

for (const [limit, reason] of [
  [{ fileBytes: 100 }, 'too-large'],
  [{ maxPixels: 100 }, 'too-large'],
  [{ timeoutMs: 1 }, 'failed'],
]) {
  t.test(`over convert.${Object.keys(limit)}, the original is sent`, async (t) => {
    const limited = await startProxy(t, origin, { convert: { enabled: true, ...limit } });
    const { bytes, headers } = await settled(limited, '/a.jpg');
    t.ok(bytes.equals(photo));
    t.match(headers['x-hoistway'], `image=${reason}`);
  });
}

t.test('the queue has a limit', async (t) => {
  const stuck = await startOrigin(t, (req, res) => {
    if (req.headers['user-agent'] !== 'Hoistway')
      picture(Buffer.concat([photo, Buffer.from(req.url)]))(req, res);
  });
  const stack = await startWatched(t, stuck, { convert: { enabled: true, queue: 3 } });
  for (let n = 0; n < 8; n++) t.equal((await get(`/${n}.jpg`, browser, stack.proxy)).status, 200);
  t.equal(stack.running('convert').converter.queued, 3);
});

for (const validator of ['etag', 'last-modified']) {
  t.test(`with only an ${validator}, a copy is confirmed without its original`, async (t) => {
    const dated = { 'last-modified': 'Mon, 01 Jan 2024 00:00:00 GMT' };
    const own = { ...dated, ...(validator === 'etag' && { etag: '"own"' }) };
    const condition = validator === 'etag' ? 'if-none-match' : 'if-modified-since';
    let status = 304;
    files['/stock.jpg'] = (req, res) =>
      req.headers[condition] === own[validator]
        ? res.writeHead(status, own).end()
        : answer(photo, { 'content-type': 'image/jpeg', ...own })(req, res);
    const { headers } = await settled(proxy, '/stock.jpg');
    t.match(headers, { ...dated, 'content-type': 'image/avif' });
    t.notOk(headers['cache-control'], 'a browser guesses the lifetime that it gave the original');

    const again = () => get('/stock.jpg', { ...browser, 'if-none-match': headers.etag });
    t.match(await again(), { status: 304, headers: { etag: headers.etag, vary: 'Accept' } });
    t.equal(origin.requests.at(-1).headers[condition], own[validator]);
    status = 403;
    t.equal((await again()).status, 403);
  });
}
