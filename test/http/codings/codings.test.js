import zlib from 'node:zlib';
import t from 'tap';
import { decodeBody } from '../../../dist/http/codings/decode.js';
import { encodeBody } from '../../../dist/http/codings/encode.js';
import { bestCoding, readableOffer } from '../../../dist/http/codings/negotiate.js';

const text = Buffer.from('<p>café</p>'.repeat(100));

for (const [name, coding, encode] of [
  ['gzip', 'GZip', zlib.gzipSync],
  ['Brotli', 'br', zlib.brotliCompressSync],
  ['zlib deflate', 'deflate', zlib.deflateSync],
  ['raw deflate', 'deflate', zlib.deflateRawSync],
]) {
  t.test(`${name} is read whole, or not at all`, async (t) => {
    const bytes = encode(text);
    t.same(await decodeBody(bytes, coding, text.length), text);
    t.equal(await decodeBody(bytes, coding, text.length - 1), 'too-large');
    t.equal(await decodeBody(bytes, coding, 0), 'too-large');
    t.equal(await decodeBody(bytes.subarray(0, -3), coding, 1e6), 'content-encoding');
    t.equal(await decodeBody(text, coding, 1e6), 'content-encoding');
  });
}

t.test('unknown and stacked codings are refused', async (t) => {
  t.equal(await decodeBody(text, 'zstd', 1e6), 'content-encoding');
  t.equal(await decodeBody(zlib.gzipSync(text), 'gzip, gzip', 1e6), 'content-encoding');
});

t.test('an encoded page decodes to its chunks', async (t) => {
  for (const coding of ['br', 'gzip', 'deflate', 'identity']) {
    const encoded = await encodeBody(text, coding);
    t.same(await decodeBody(encoded, coding, 1e6), text, coding);
  }
});

t.test('the best coding follows the weights, then the size', async (t) => {
  t.equal(bestCoding('gzip, deflate, br, zstd'), 'br');
  t.equal(bestCoding('br;q=0.5, GZIP'), 'gzip');
  t.equal(bestCoding('br;q=0, gzip;q=0'), 'identity');
  t.equal(bestCoding(undefined), 'identity');
});

t.test('the origin is offered only what both Hoistway and the visitor read', async (t) => {
  t.equal(readableOffer('gzip, deflate, br, zstd'), 'gzip, deflate, br');
  t.equal(readableOffer('zstd'), 'identity');
  t.equal(readableOffer('br;q=0, *'), 'br;q=0, gzip, deflate, identity');
});
