import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { PageBody } from '../../dist/codings/page-body.js';
import { parseNow } from '../../dist/css/read.js';
import { cutStencil } from '../../dist/proxy/stencil.js';
import { link, page, rewrite, style } from '../passes/rewriting.js';

const bulk = Array.from({ length: 200 }, (_, n) => `.absent-${n}{top:${n}px}`).join('');
const css = `${bulk}.known12345{top:0}#other12345{left:0}@keyframes spin123456{to{top:0}}`;
const site = { sheets: { '/a.css': css }, settings: { inline: { budget: 10 } } };
const sheet = link('/a.css', ' id="theme12345"');

/** Each puts a word in the head or the body. */
const harmless = {
  text: (word) => ['', `<p>é ${word}</p>`],
  comment: (word) => [`<!-- ${word} -->`, ''],
  'a value': (word) => ['', `<input value="${word}">`],
  'a URL': (word) => ['', `<a href="/?_wpnonce=${word}">a</a>`],
  'a script': (word) => ['', `<script>var ajax = {"nonce":"${word}"}</script>`],
  'a handler': (word) => ['', `<a onclick="send('${word}')">a</a>`],
  'a meta element': (word) => [`<meta name="csrf-token" content="${word}">`, ''],
  'a meta element that moves': (word) => [`<meta property="og:id" content="${word}">`, ''],
  'a style attribute': (word) => ['', `<p style="animation:${word} 1s">a</p>`],
};
const telling = {
  'a class': (word) => ['', `<p class="a ${word}">a</p>`],
  'an id': (word) => ['', `<p id=${word}>a</p>`],
  'a tag': (word) => ['', `<x-${word}>a</x-${word}>`],
  'a directive': (word) => ['', `<p data-wp-class--${word}="a">a</p>`],
  'a style': (word) => ['', `<p>a</p>${style(`.${word}{top:0}`)}`],
  'a link': (word) => [link(`/a.css?ver=${word}`), ''],
  'a policy': (word) => [`<meta http-equiv="content-security-policy" content="a ${word}">`, ''],
  'a character reference': (word) => ['', `<p class="&#${word};">a</p>`],
};

function pageOf(places, words) {
  const parts = places.map((place, index) => place(words[index]));
  const [head, body] = [0, 1].map((side) => parts.map((part) => part[side]).join(''));
  return Buffer.from(page([sheet + head, `<p>x</p>${body}`]));
}

/** What the stencil from the first two pages makes of the third, once it has proved the same. */
async function stencilled(t, model, other, third) {
  const document = {
    bytes: model,
    url: new URL('http://site.test/post/'),
    contentType: 'text/html; charset=utf-8',
  };
  const finished = { rewrite: await rewrite(model, { ...site, ...document }) };
  const result = cutStencil(document, finished, [parseNow(css, {})], other)?.(third);
  if (!result) return undefined;
  const plain = await rewrite(third, site);
  const right =
    gunzipSync(result.body.encode('gzip')).equals(plain.output) &&
    (await result.body.encode('identity')).equals(plain.output) &&
    result.body.digest === new PageBody(plain.chunks, plain.styles).digest;
  if (!right) t.fail(`the stencil and the passes disagree on ${third}`);
  return result;
}

const through = (t, place, ...words) =>
  stencilled(t, ...words.map((word) => pageOf([place], [word])));
const nonces = ['0123456789', 'a12b45c789', 'Zz9Yy8Xx7W'];

t.test('a nonce in a harmless place is filled in', async (t) => {
  for (const [name, place] of Object.entries(harmless)) {
    t.ok(await through(t, place, ...nonces), name);
  }
});

t.test('a word that a pass reads is never taken for a nonce', async (t) => {
  for (const [name, place] of Object.entries(telling)) {
    t.notOk(await through(t, place, ...nonces), name);
  }
  for (const word of ['known12345', 'OTHER12345', 'theme12345', 'spin123456', '</script>1']) {
    t.notOk(await through(t, harmless['a script'], nonces[0], nonces[1], word), word);
    t.notOk(await through(t, harmless['a script'], word, nonces[0], nonces[1]), word);
  }
});

t.test('whatever a stencil accepts comes out as the passes would make it', async (t) => {
  const word = fc.oneof(
    { arbitrary: fc.stringMatching(/^[a-f0-9]{10}$/), weight: 12 },
    fc.constantFrom(
      ...nonces,
      'known12345',
      'theme12345',
      'spin123456',
      '0000000097',
      '"><style>1',
    ),
  );
  const place = fc.oneof(
    { arbitrary: fc.constantFrom(...Object.values(harmless)), weight: 6 },
    fc.constantFrom(...Object.values(telling)),
  );
  const spots = fc.array(fc.tuple(place, word, word, word), { minLength: 1, maxLength: 4 });
  let accepted = 0;
  for (const sample of fc.sample(spots, { seed: 6, numRuns: 300 })) {
    const column = (index) => sample.map((spot) => spot[index]);
    const pages = [1, 2, 3].map((index) => pageOf(column(0), column(index)));
    if (await stencilled(t, ...pages)) accepted++;
  }
  t.ok(accepted > 100, `${accepted} of 300 were accepted`);
});
