import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { decodeBody } from '../../dist/codings/decode.js';
import { PageBody } from '../../dist/codings/page-body.js';
import { splicedGzip } from '../../dist/codings/spliced-gzip.js';

const options = { seed: 6, numRuns: 200 };
const chunk = fc
  .tuple(fc.uint8Array({ maxLength: 40 }), fc.constantFrom(1, 1, 12, 400, 3000))
  .map(([bytes, times]) => Buffer.concat(Array(times).fill(bytes)));
const chunks = fc.array(chunk, { maxLength: 4 });
const parts = fc.record({ before: chunks, shared: chunks, after: chunks });

const inOrder = ({ before, shared, after }) => [...before, ...shared, ...after];
function bodyOf(cut) {
  const start = cut.before.length;
  return new PageBody(inOrder(cut), { start, end: start + cut.shared.length });
}

t.test('spliced gzip unpacks to the page, whether or not its CSS was seen before', async (t) => {
  const unpacks = (cut) =>
    gunzipSync(splicedGzip(cut)).equals(Buffer.concat(inOrder(cut))) &&
    gunzipSync(splicedGzip({ ...cut, before: cut.after })).equals(
      Buffer.concat(inOrder({ ...cut, before: cut.after })),
    );
  t.doesNotThrow(() => fc.assert(fc.property(parts, unpacks), options));
});

t.test('a body decodes to its chunks in every coding, the first time and the next', async (t) => {
  const decodes = async (cut, coding) => {
    const body = bodyOf(cut);
    for (const encode of ['encode', 'encodeOnce', 'encodeOnce']) {
      const page = await decodeBody(await body[encode](coding), coding, Infinity);
      if (!page.equals(Buffer.concat(inOrder(cut)))) return false;
    }
    return true;
  };
  const coding = fc.constantFrom('gzip', 'br', 'deflate', 'identity');
  await t.resolves(fc.assert(fc.asyncProperty(parts, coding, decodes), options));
});

t.test('a digest stays with the same page, and changes with any one byte', async (t) => {
  const follows = (cut, pick, at) => {
    const copy = structuredClone(cut);
    for (const name in copy) copy[name] = copy[name].map((bytes) => Buffer.from(bytes));
    const same = bodyOf(copy).digest === bodyOf(cut).digest;
    for (const name in copy) copy[name] = copy[name].map((bytes) => Buffer.from(bytes));
    const filled = inOrder(copy).filter(({ length }) => length > 0);
    fc.pre(filled.length > 0);
    const changed = filled[pick % filled.length];
    changed[at % changed.length] ^= 1;
    return same && bodyOf(copy).digest !== bodyOf(cut).digest;
  };
  t.doesNotThrow(() => fc.assert(fc.property(parts, fc.nat(), fc.nat(), follows), options));
});

t.test('splicing costs less than a tenth more bytes than gzip does', async (t) => {
  const lines = (count, line) =>
    Buffer.from(Array.from({ length: count }, (_, n) => line((n * 7919) % 1000)).join('\n'));
  const cut = {
    before: [Buffer.from('<!doctype html><title>A page</title><style>')],
    shared: [lines(900, (n) => `.block-${n} > a{margin:${n % 37}px}`)],
    after: [lines(400, (n) => `<p class="block-${n}">Line ${n * 31}</p>`)],
  };
  t.ok(splicedGzip(cut).length < 1.1 * gzipSync(Buffer.concat(inOrder(cut))).length);
});
