import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { decodeBody } from '../../../dist/http/codings/decode.js';
import { Pace } from '../../../dist/http/codings/pace.js';
import { PageBody } from '../../../dist/http/codings/page-body.js';

const options = { seed: 6, numRuns: 100 };
const chunk = fc
  .tuple(fc.uint8Array({ maxLength: 40 }), fc.constantFrom(1, 1, 12, 400, 3000))
  .map(([bytes, times]) => Buffer.concat(Array(times).fill(bytes)));
const chunks = fc.array(chunk, { maxLength: 6 });

function bodyOf(parts) {
  let offset = 0;
  const seams = parts.map(({ length }) => (offset += length) - length);
  return new PageBody(Buffer.concat(parts), seams);
}

t.test('spliced gzip unpacks to the page, whatever pages came before it', async (t) => {
  const orders = fc.array(fc.array(fc.nat(5), { maxLength: 6 }), { minLength: 2, maxLength: 5 });
  const unpacks = (parts, pages) =>
    [...pages, ...pages, ...pages].every((order) => {
      const body = bodyOf(order.flatMap((index) => parts[index] ?? []));
      return gunzipSync(body.encode('gzip', true)).equals(body.bytes);
    });
  t.doesNotThrow(() => fc.assert(fc.property(chunks, orders, unpacks), options));
});

t.test('a body decodes to its bytes in every coding, hurried or not', async (t) => {
  const decodes = async (parts, coding) => {
    const body = bodyOf(parts);
    for (const form of [body.encode(coding), body.encode(coding, true)]) {
      if (!(await decodeBody(await form, coding, Infinity)).equals(body.bytes)) return false;
    }
    return true;
  };
  const coding = fc.constantFrom('gzip', 'br', 'deflate', 'identity');
  await t.resolves(fc.assert(fc.asyncProperty(chunks, coding, decodes), options));
});

t.test('a digest stays with the same page, and changes with any one byte', async (t) => {
  const follows = (parts, pick, at) => {
    const copy = parts.map((bytes) => Buffer.from(bytes));
    const same = bodyOf(copy).digest === bodyOf(parts).digest;
    const filled = copy.filter(({ length }) => length > 0);
    fc.pre(filled.length > 0);
    const changed = filled[pick % filled.length];
    changed[at % changed.length] ^= 1;
    return same && bodyOf(copy).digest !== bodyOf(parts).digest;
  };
  t.doesNotThrow(() => fc.assert(fc.property(chunks, fc.nat(), fc.nat(), follows), options));
});

t.test(
  'spliced gzip is as small as the quick level at first, and as the usual one later',
  async (t) => {
    const lines = (count, line) =>
      Buffer.from(Array.from({ length: count }, (_, n) => line((n * 7919) % 1000)).join('\n'));
    const sheet = lines(900, (n) => `.block-${n} > a{margin:${n % 37}px}`);
    for (let view = 0; view < 3; view++) {
      const body = bodyOf([sheet, lines(400, (n) => `<p class="block-${n}">Line ${n * view}</p>`)]);
      // How far apart the levels are depends on Node's build of zlib.
      const plain = gzipSync(body.bytes, { level: view === 0 ? 2 : 6 });
      t.ok(body.encode('gzip', true).length < 1.05 * plain.length);
    }
  },
);

t.test('the best coding is given up under load, and taken again after it', async (t) => {
  const pace = new Pace();
  const hurried = (from, gap) =>
    Array.from({ length: 200 }, (_, n) => pace.isHurried(100_000, from + n * gap));
  t.notOk(hurried(0, 100).includes(true), 'ten pages a second');
  t.notOk(hurried(20_000, 2).slice(30).includes(false), 'five hundred a second');
  t.notOk(hurried(23_000, 100).includes(true), 'three seconds later');
  t.ok(hurried(60_000, 40).at(-1), 'as many as a cold process manages the slow way');
});
