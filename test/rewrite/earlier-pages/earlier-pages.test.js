/** What a process remembers of other pages saves time, and changes nothing. */
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import t from 'tap';
import { decodeBody } from '../../../dist/http/codings/decode.js';
import { answer, request, startOrigin, startProxy } from '../../support/servers.js';
import { outputFor, scripts, sheets, shopPage } from './site.js';

async function asFirstPage(html) {
  const worker = new Worker(new URL('first-page.js', import.meta.url), { workerData: html });
  const [output] = await once(worker, 'message');
  await worker.terminate();
  return output;
}

const original = shopPage('visitor000');
const offsetsOf = (pattern) => [...original.matchAll(pattern)].map(({ index }) => index);
const near = (offsets, min, max) =>
  fc.tuple(fc.constantFrom(...offsets), fc.integer({ min, max })).map(([at, by]) => at + by);

/** One character for another keeps each length, and most samples, as they were. */
const swap = fc.record({
  at: fc.oneof(near(offsetsOf(/\d/g), 0, 0), near(offsetsOf(/item-\d+ /g), 0, 5)),
  cut: fc.constant(1),
  text: fc.constantFrom(...'0127x'),
});
/** These reach across the ends of tags, styles, scripts and parts of the page. */
const splice = fc.record({
  at: fc.oneof(near(offsetsOf(/<(a|span|img|svg)\b/g), -3, 6), near(offsetsOf(/<\/\w{3}/g), -6, 9)),
  cut: fc.constantFrom(0, 1, 4, 60),
  text: fc.constantFrom('', '"', '>', '<', ' id=menu-7 ', '<i class="card-250">', '<!-- -->', 'é'),
});
const edited = fc
  .tuple(fc.array(swap, { minLength: 1, maxLength: 40 }), fc.array(splice, { maxLength: 3 }))
  .map((edits) =>
    edits
      .flat()
      .reduce(
        (html, { at, cut, text }) => html.slice(0, at) + text + html.slice(at + cut),
        original,
      ),
  );

t.test('an edited page comes out as from a process that has seen no other', async (t) => {
  let rewritten = 0;
  for (const [index, html] of fc.sample(edited, { seed: 32, numRuns: 30 }).entries()) {
    const expected = await asFirstPage(html);
    // A stretch is kept at its second sight, and used at its third.
    for (let view = 0; view < 3; view++) await outputFor(original);
    const outputs = [await outputFor(html), await outputFor(html), await outputFor(html)];
    t.strictSame(outputs, [expected, expected, expected], `page ${index}`);
    if (expected.sent.includes('data-hoistway="defer"')) rewritten++;
  }
  t.ok(rewritten >= 20, 'most of them are still rewritten');
});

t.test("no visitor gets another's text, however alike their pages are", async (t) => {
  const files = { ...sheets, ...scripts };
  const origin = await startOrigin(t, (req, res) => {
    const type = req.url.endsWith('.css') ? 'text/css' : 'text/javascript';
    if (files[req.url]) answer(files[req.url], { 'content-type': type })(req, res);
    else answer(shopPage(req.headers['x-visitor']))(req, res);
  });
  const proxy = await startProxy(t, origin, { cache: { waitMs: 60_000 } });
  async function view(visitor, coding) {
    const sent = { host: 'site.test', 'x-visitor': visitor, 'accept-encoding': coding };
    const { bytes, headers } = await request(proxy, '/', { headers: sent });
    const html = String(await decodeBody(bytes, headers['content-encoding'], Infinity));
    return [headers['x-hoistway'].split(';')[0], ...html.match(/visitor\d+/g)];
  }

  // So many at once wait in the queue, and get the gzip that is spliced from kept parts.
  const visitors = Array.from({ length: 60 }, (_, n) => `visitor${100 + n}`);
  for (const coding of ['gzip', 'gzip', 'gzip', 'br', 'identity']) {
    t.strictSame(
      await Promise.all(visitors.map((visitor) => view(visitor, coding))),
      visitors.map((visitor) => ['rewritten', ...Array(5).fill(visitor)]),
    );
  }
});
